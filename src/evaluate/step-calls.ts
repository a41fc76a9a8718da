import type { Explanation } from "../judge/types";
import type { StepScores } from "../scoring/types";
import { pickFirstError } from "../scoring/first-error";
import type { FirstErrorRule } from "../scoring/types";
import type { LabelValue } from "../solution/types";

/** A model's word on one solution. */
export interface StepCalls {
  /** The first error; −1 for none, null for no answer. */
  predicted: number | null;
  /** Whether it takes each step for right. */
  calls: (boolean | null)[];
  scores: StepScores;
  /** Where it gives labels of its own, which may be neutral. */
  labels?: (LabelValue | null)[];
}

export interface Flagging {
  rule: FirstErrorRule;
  threshold: number;
}

/** A solution is passed only if all of it was scored. */
export function predictedError(scores: StepScores, { rule, threshold }: Flagging): number | null {
  return pickFirstError(scores, rule, threshold) ?? (scores.includes(null) ? null : -1);
}

export function alwaysCorrect(steps: string[]): StepCalls {
  return { predicted: -1, calls: steps.map(() => true), scores: [] };
}

export function scoredSteps(scores: StepScores, flagging: Flagging): StepCalls {
  // The other rule's threshold is on a whole solution, not on a step.
  const cut = flagging.rule === "first-below" ? flagging.threshold : 0.5;
  const calls = scores.map((score) => (score === null ? null : score >= cut));
  return { predicted: predictedError(scores, flagging), calls, scores };
}

export function judgedSteps(judged: Explanation | null): StepCalls {
  if (!judged) return { predicted: null, calls: [], scores: [] };
  const predicted = judged.verdict === "correct" ? -1 : judged.firstError;
  // Naming the first error passes the steps before it.
  const implied = (step: number): boolean | null =>
    predicted === null || (predicted >= 0 && step > predicted) ? null : step !== predicted;
  const calls = judged.steps.map(({ verdict, label }, step) =>
    verdict || label === 0 ? verdict !== "incorrect" : implied(step),
  );
  const labels = judged.steps.map((step) => step.label ?? null);
  return {
    predicted,
    calls,
    scores: [],
    labels: labels.some((label) => label !== null) ? labels : undefined,
  };
}

/** A model that only tells right from wrong never says 0. */
export function labelsIn({ labels, calls }: StepCalls): (LabelValue | null)[] {
  return labels ?? calls.map((isRight) => (isRight === null ? null : isRight ? 1 : -1));
}
