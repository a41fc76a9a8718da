import type { FirstErrorRule } from "./types";

/**
 * Only a step that scores under the threshold can be picked. "first-below" takes the first of them.
 * "most-likely" reads a score as the chance that its step is right given that all before it are, and takes the
 * one with the best chance of being the first error. An unscored step is passed over.
 */
export function pickFirstError(
  scores: (number | null)[],
  rule: FirstErrorRule,
  threshold: number,
): number | null {
  let [picked, bestChance, allRightSoFar] = [null as number | null, 0, 1];
  for (const [step, score] of scores.entries()) {
    if (score === null) continue;
    const chance = allRightSoFar * (1 - score);
    if (score < threshold && rule === "first-below") return step;
    if (score < threshold && (picked === null || chance > bestChance)) [picked, bestChance] = [step, chance];
    allRightSoFar *= score;
  }
  return picked;
}
