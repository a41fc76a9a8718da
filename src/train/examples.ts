import type { StepInput } from "../scoring/builtin/network";
import type { Listed } from "./listed";

/** A labelled solution, as the trainer sees it. */
export interface TrainingSolution {
  /** The same for all solutions to one problem. */
  problem: string;
  domain: string;
  /** Null where the base model could not read the step. */
  inputs: (StepInput | null)[];
  /** The probability that each step is right; null where it is unlabelled. */
  targets: (number | null)[];
}

export interface TrainingStep {
  input: StepInput;
  target: number;
  domain: string;
}

export function labelledSteps(solutions: readonly TrainingSolution[]): TrainingStep[] {
  return solutions.flatMap(({ inputs, targets, domain }) =>
    inputs.flatMap((input, at) =>
      input && targets[at] !== null ? [{ input, target: targets[at], domain }] : [],
    ),
  );
}

export function targetsOf(steps: Listed<TrainingStep>): number[] {
  return Array.from(steps, ({ target }) => target);
}

/** The first wrong step; −1 if all are labelled and none is wrong; null if the labels do not tell. */
export function firstWrongTarget(targets: readonly (number | null)[]): number | null {
  const first = targets.findIndex((target) => target === null || target < 0.5);
  return first >= 0 && targets[first] === null ? null : first;
}
