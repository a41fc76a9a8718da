import { basename } from "node:path";
import { stepsWithResults } from "../agents/as-text";
import type { Example } from "../datasets/types";
import { Sample } from "../samples/sample";
import { problemKey, problemOf, solutionOf } from "../solution/problem";
import type { LabelValue, Solution } from "../solution/types";

export interface LabelledSolution extends Solution {
  /** The same for all solutions to one problem. */
  key: string;
  domain: string;
  /** The probability that each step is right; null where it is unlabelled. */
  targets: (number | null)[];
  /** Where each label came from. */
  origins: (string | null)[];
  /** Whether the whole solution is right; null if the file does not tell. */
  isRight: boolean | null;
  /** Whether it may stop short of its end, as one from a label log does. */
  isCut: boolean;
  isRun?: boolean;
}

export const hasTargets = ({ targets }: LabelledSolution): boolean =>
  targets.some((target) => target !== null);

/** A neutral step is not a wrong one. */
const targetOf = (label: LabelValue | null | undefined): number | null =>
  label == null ? null : Number(label !== -1);

/** All that a row can teach a model of steps. `misstep train` and the `prm` bundle both learn from these. */
export function* labelledSolutions(example: Example, file: string): Iterable<LabelledSolution> {
  if (example.isComparison) return;
  const shared = { key: problemKey(example), domain: example.domain ?? basename(file) };
  for (const sample of Sample.allOf(example, 0)) {
    const { attempt } = sample;
    const { steps, labels, softLabels, alternatives = [] } = attempt;
    const targets = steps.map((_, at) => softLabels?.[at] ?? targetOf(labels?.[at]));
    const origins = steps.map((_, at) => attempt.origins?.[at] ?? "file");
    const isRight = verdictOf(sample, targets);
    const isCut = Boolean(attempt.isPartial);
    // A model learns from a run in the form in which it will later read one.
    const run = attempt.run ?? example.run;
    const text = run
      ? { ...solutionOf(problemOf(example), stepsWithResults(steps, run)), isRun: true }
      : solutionOf(example, steps);
    const own = { ...text, ...shared, targets, origins, isRight, isCut };
    if (steps.length > 0 && (isRight !== null || hasTargets(own))) yield own;

    // Each other way to take a step is a solution of its own, which ends there.
    for (const [at, others] of alternatives.entries()) {
      const context = new Array<null>(others.length > 0 ? at : 0).fill(null);
      for (const { text, label } of others) {
        if (label === null || text === steps[at]) continue;
        yield {
          ...solutionOf(example, [...steps.slice(0, at), text]),
          ...shared,
          targets: [...context, targetOf(label)],
          origins: [...context, "file"],
          isRight: null,
          isCut: true,
        };
      }
    }
  }
}

/** By its step labels where they tell, and otherwise by its final answer. */
function verdictOf(sample: Sample, targets: (number | null)[]): boolean | null {
  if (targets.some((target) => target !== null && target < 0.5)) return false;
  return !targets.includes(null) && !sample.attempt.isPartial ? true : sample.correct;
}
