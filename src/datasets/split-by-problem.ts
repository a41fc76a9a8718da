import { identityOf } from "../solution/problem";
import type { Problem } from "../solution/types";
import { fingerprint } from "../support/hash";

export { normalText } from "../solution/problem";

/** Whether a problem, with all its rows, falls in the validation share. The order of rows plays no part. */
export function isValidationProblem(asked: Problem | string, share: number, seed: number): boolean {
  return validationRank(asked, seed) < share;
}

/** From 0 to 1, evenly spread. */
export function validationRank(asked: Problem | string, seed: number): number {
  const identity = identityOf(typeof asked === "string" ? { problem: asked } : asked);
  return parseInt(fingerprint(String(seed), ...identity).slice(0, 8), 16) / 2 ** 32;
}
