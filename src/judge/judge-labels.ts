import type { Example } from "../datasets/types";
import type { LabelLog, StepChange } from "../labels/log";
import { placeOf } from "../labels/lookup";
import { solutionOf } from "../solution/problem";
import type { LabelValue } from "../solution/types";
import type { JudgeFields } from "./result-line";

/**
 * The labels that a verdict stands for: good up to the first error, which is wrong, and none after it. Null
 * for a verdict that should teach nobody: a forced one, one at odds with itself, or one made without the picture.
 */
export function labelsOf({
  verdict,
  first_error,
  steps,
  steered,
  state,
  images = [],
}: JudgeFields): (LabelValue | null)[] | null {
  if (!steps || steered || images.some(({ seen }) => !seen)) return null;
  // In a run, each step has its own.
  if (steps[0]?.message !== undefined) {
    const own = steps.map(({ label }) => label ?? null);
    return state === "finished" && own.some((label) => label !== null) ? own : null;
  }
  const firstError = verdict === "correct" ? Infinity : first_error;
  if (firstError == null) return null;
  const labels = steps.map((_, step) => (step < firstError ? 1 : step === firstError ? -1 : null));
  const isAtOdds = steps.some(
    ({ verdict }, step) => verdict && labels[step] && (verdict === "correct") !== (labels[step] === 1),
  );
  return isAtOdds ? null : labels;
}

/** Logs them as a model's, so that they fill gaps and replace only this judge's own. False if there are none. */
export async function storeLabels(
  log: LabelLog,
  result: JudgeFields,
  example: Example,
  row: number,
  attempt: number,
): Promise<boolean> {
  const { judge: model } = result;
  const labels = labelsOf(result);
  if (!labels || !model) return false;
  const solution = solutionOf(example, example.attempts[attempt].steps);
  const path = log.steps.pathOf(solution);
  const changes = labels.flatMap((label, step): StepChange[] => {
    const own = path[step]?.opinions.find(({ labeller, origin }) => labeller === model && origin === "model");
    return (own?.label ?? null) === label ? [] : [{ step, label, model }];
  });
  if (changes.length > 0)
    await log.labelSteps(
      solution,
      changes,
      { labeller: model, origin: "model" },
      placeOf(example, row, attempt),
    );
  return true;
}
