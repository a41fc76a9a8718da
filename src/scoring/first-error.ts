import type { FirstErrorRule } from "./types";

const USUAL_STEPS = 20;

/**
 * Only a step that scores under the threshold can be picked. "first-below" takes the first of them.
 * "most-likely" reads a score as the chance that its step is right given that all before it are, and takes the
 * one with the best chance of being the first error. Each step of a long solution is one more chance of a
 * false alarm, so there it lowers the threshold, down to 0.5. An unscored step is passed over.
 */
export function pickFirstError(
  scores: (number | null)[],
  rule: FirstErrorRule,
  threshold: number,
): number | null {
  const strict = threshold - (1 - threshold) * (Math.sqrt(Math.max(1, scores.length / USUAL_STEPS)) - 1);
  const bar = Math.max(strict, Math.min(threshold, 0.5));
  let [picked, bestChance, allRightSoFar] = [null as number | null, 0, 1];
  for (const [step, score] of scores.entries()) {
    if (score === null) continue;
    const chance = allRightSoFar * (1 - score);
    if (score < threshold && rule === "first-below") return step;
    if (score < bar && (picked === null || chance > bestChance)) [picked, bestChance] = [step, chance];
    allRightSoFar *= score;
  }
  return picked;
}
