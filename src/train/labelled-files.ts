import { basename } from "node:path";
import { answersEqual } from "../checks/answers";
import { normalText } from "../datasets/split-by-problem";
import type { Attempt, Example } from "../datasets/types";
import { labelledExamples, type LabelledReadOptions } from "../labels/labelled-examples";
import { extractAnswer } from "../solution/answer";
import type { LabelValue, Solution } from "../solution/types";
import { fingerprint } from "../support/hash";
import type { Job } from "../support/job";
import { count } from "../support/words";
import type { SourceCounts } from "./types";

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
}

export interface LabelledFile {
  solutions: LabelledSolution[];
  counts: SourceCounts;
}

/** Every solution in a dataset or label log that has a step label or a verdict. */
export async function readLabelledFile(
  file: string,
  options: LabelledReadOptions,
  job: Job,
): Promise<LabelledFile> {
  const solutions: LabelledSolution[] = [];
  const errors: string[] = [];
  for await (const entry of labelledExamples(file, options, job)) {
    job.onProgress?.({ message: `Reading ${basename(file)}`, done: entry.row + 1, total: null });
    if ("error" in entry) errors.push(entry.error);
    else if (entry.example.finishReason !== "bad_problem")
      solutions.push(...solutionsOf(entry.example, basename(file)));
  }
  if (errors.length > 0)
    job.onNotice?.(`${file}: left out ${count(errors.length, "bad row")}. The first, ${errors[0]}`);
  // If only the flawed solutions were marked as cut, the mark itself would give them away.
  if (solutions.some(({ isCut }) => isCut)) for (const solution of solutions) solution.isCut = true;
  const targets = solutions.flatMap((solution) => solution.targets).filter((target) => target !== null);
  const wrongSteps = targets.filter((target) => target < 0.5).length;
  return {
    solutions,
    counts: { file, solutions: solutions.length, steps: targets.length, wrongSteps, badRows: errors.length },
  };
}

/** A neutral step is not a wrong one. */
const targetOf = (label: LabelValue | null | undefined): number | null =>
  label == null ? null : Number(label !== -1);

function solutionsOf(example: Example, fileName: string): LabelledSolution[] {
  const { problem } = example;
  const shared = { problem, key: fingerprint(normalText(problem)), domain: example.domain ?? fileName };
  return example.attempts.flatMap((attempt) => {
    const { steps, labels, softLabels, alternatives = [] } = attempt;
    const targets = steps.map((_, at) => softLabels?.[at] ?? targetOf(labels?.[at]));
    const origins = steps.map((_, at) => attempt.origins?.[at] ?? "file");
    const isRight = verdictOf(attempt, targets, example.goldAnswer);
    const own = { ...shared, steps, targets, origins, isRight, isCut: Boolean(attempt.isPartial) };
    // Each other way to take a step is a solution of its own, which ends there.
    const branches = alternatives.flatMap((others, at) =>
      others
        .filter(({ text, label }) => label !== null && text !== steps[at])
        .map(({ text, label }) => ({
          ...shared,
          steps: [...steps.slice(0, at), text],
          targets: [...new Array<null>(at).fill(null), targetOf(label)],
          origins: [...new Array<null>(at).fill(null), "file"],
          isRight: null,
          isCut: true,
        })),
    );
    const isLabelled = steps.length > 0 && (isRight !== null || targets.some((target) => target !== null));
    return isLabelled ? [own, ...branches] : branches;
  });
}

function verdictOf(
  attempt: Attempt,
  targets: (number | null)[],
  goldAnswer: string | undefined,
): boolean | null {
  if (targets.some((target) => target !== null && target < 0.5)) return false;
  if (!targets.includes(null) && !attempt.isPartial) return true;
  const answer = goldAnswer ? extractAnswer(attempt.text) : null;
  return attempt.correct ?? (answer && answersEqual(answer.text, goldAnswer!));
}
