import type { Explanation } from "./types";

/** What an explanation, a round of a comparison and their stored forms share. */
interface Outcome {
  verdict: string | null;
  state?: Explanation["state"];
  raw?: string;
  steps?: { verdict: string | null; label?: number | null }[];
  rounds?: Outcome[];
  skipped?: true;
}

/** Why the judge must be asked again: its reply was empty, truncated or without a verdict. */
export function failureIn({ verdict, state, raw, steps = [], rounds, skipped }: Outcome): string | undefined {
  if (verdict !== null || skipped) return undefined;
  if (rounds) return rounds.map(failureIn).find(Boolean);
  if (state === "cut-off")
    return "The judge's reply was truncated before its verdict. --max-tokens allows more.";
  if (steps.some((step) => step.verdict !== null || step.label != null)) return undefined;
  return raw?.trim() ? "The judge's reply holds no verdict." : "The judge's reply was empty.";
}
