import { type FirstErrorCase, processBenchScore } from "../evaluate/process-bench";
import { createNetwork, logitOf, type Network } from "../scoring/builtin/network";
import { pickFirstError } from "../scoring/first-error";
import type { FirstErrorRule } from "../scoring/types";
import { checkpoint, type Job } from "../support/job";
import { sigmoid } from "../support/numbers";
import { firstWrongTarget, type TrainingSolution } from "./examples";

/** A solution's labels beside a model's scores. */
export interface Scored {
  problem: string;
  targets: (number | null)[];
  scores: (number | null)[];
}

export function scoredBy(network: Network, { problem, inputs, targets }: TrainingSolution): Scored {
  return { problem, targets, scores: inputs.map((input) => input && sigmoid(logitOf(network, input))) };
}

/** The steps that have both a label and a score. */
export function judgedSteps(solutions: readonly Scored[]): { score: number; target: number }[] {
  return solutions.flatMap(({ scores, targets }) =>
    scores.flatMap((score, at) =>
      score === null || targets[at] === null ? [] : [{ score, target: targets[at] }],
    ),
  );
}

/** Platt's scaling: the line through the logits that fits the labels best, by Newton's method. */
export function fitScaling(steps: readonly { logit: number; target: number }[]): {
  scale: number;
  shift: number;
} {
  let [scale, shift] = [1, 0];
  for (let round = 0; round < 50; round++) {
    // A weak prior on "leave it be" keeps a few separable labels from sending the scale to infinity.
    let [byScale, byShift, curveScale, curveShift, cross] = [10 * (scale - 1), shift, 10, 1, 0];
    for (const { logit, target } of steps) {
      const score = sigmoid(scale * logit + shift);
      const [slope, curve] = [score - target, score * (1 - score)];
      byScale += slope * logit;
      byShift += slope;
      curveScale += curve * logit * logit;
      curveShift += curve;
      cross += curve * logit;
    }
    const determinant = curveScale * curveShift - cross * cross;
    const moves = [
      (curveShift * byScale - cross * byShift) / determinant,
      (curveScale * byShift - cross * byScale) / determinant,
    ];
    const damping = Math.max(1, 2 * Math.hypot(...moves));
    [scale, shift] = [scale - moves[0] / damping, shift - moves[1] / damping];
  }
  // A model that is no use must come out flat, not upside down.
  return { scale: Math.max(scale, 0.05), shift };
}

/** The network whose logit is `scale` times this one's, plus `shift`. */
export function rescaled(network: Network, { scale, shift }: { scale: number; shift: number }): Network {
  const result = createNetwork(network.shape, network.all);
  for (const part of [result.bias, result.direct, result.output, result.words])
    part.forEach((value, at) => (part[at] = value * scale));
  result.bias[0] += shift;
  return result;
}

/** ProcessBench F1 over the solutions whose labels say where the first error is. */
export function firstErrorF1(
  solutions: readonly Scored[],
  rule: FirstErrorRule,
  threshold: number,
): number | null {
  return processBenchScore(solutions.flatMap((solution) => firstErrorCase(solution, rule, threshold) ?? []))
    .f1;
}

/** Null if the labels do not say where the first error is. */
export function firstErrorCase(
  { targets, scores }: Scored,
  rule: FirstErrorRule,
  threshold: number,
): FirstErrorCase | null {
  const gold = firstWrongTarget(targets);
  return gold === null ? null : { gold, predicted: pickFirstError(scores, rule, threshold) ?? -1 };
}

/** The threshold, in hundredths, with the most merit; the middle one of a tie. Null if none has any. */
export async function bestThreshold(
  merit: (threshold: number) => number | null,
  job: Job,
): Promise<number | null> {
  const thresholds = Array.from({ length: 99 }, (_, at) => (at + 1) / 100);
  const merits: number[] = [];
  for (const threshold of thresholds) {
    await checkpoint(job);
    merits.push(merit(threshold) ?? 0);
  }
  const top = Math.max(...merits);
  const tied = thresholds.filter((_, at) => merits[at] === top);
  return top > 0 ? tied[Math.floor(tied.length / 2)] : null;
}
