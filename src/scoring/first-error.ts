import type { FirstErrorRule } from "./types";

/**
 * The chance that each step is the first wrong one, reading a score as the chance that its step is right
 * given that all before it are. An unscored step is never it, and costs the later ones nothing.
 */
export function firstErrorChances(scores: readonly (number | null)[]): number[] {
  let allRightSoFar = 1;
  return scores.map((score) => {
    const chance = allRightSoFar * (1 - (score ?? 1));
    allRightSoFar *= score ?? 1;
    return chance;
  });
}

/**
 * "first-below" takes the first step that scores under the threshold. "most-likely" takes the step with the
 * best chance of being the first error, provided that the chance of its not being so is under the threshold.
 * Under both, a higher threshold flags more solutions.
 */
export function pickFirstError(
  scores: (number | null)[],
  rule: FirstErrorRule,
  threshold: number,
): number | null {
  if (rule === "first-below") {
    const first = scores.findIndex((score) => score !== null && score < threshold);
    return first < 0 ? null : first;
  }
  const chances = firstErrorChances(scores);
  const likeliest = chances.reduce((best, chance, step) => (chance > chances[best] ? step : best), 0);
  return 1 - chances[likeliest] < threshold ? likeliest : null;
}
