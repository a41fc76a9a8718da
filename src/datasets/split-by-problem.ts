import { fingerprint } from "../support/hash";

/** Texts that differ only in white space are the same text: editors and line endings change it freely. */
export function normalText(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}

/** Whether a problem, with all its rows, falls in the validation share. The order of rows plays no part. */
export function isValidationProblem(problem: string, share: number, seed: number): boolean {
  return parseInt(fingerprint(String(seed), normalText(problem)).slice(0, 8), 16) / 2 ** 32 < share;
}
