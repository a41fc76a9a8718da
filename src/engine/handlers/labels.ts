import { attemptOfSteps } from "../../datasets/formats/attempts";
import { decideFlag, decidePair } from "../../labels/decide";
import { type LabelLog, pairKey, type StepChange } from "../../labels/log";
import { DOCUMENT_PLACE } from "../../labels/lookup";
import { stepLabels } from "../../labels/step-labels";
import { placeOldLabels } from "../../labels/old-labels";
import { ownOpinion } from "../../labels/opinions";
import { problemKey } from "../../solution/problem";
import { currentLog } from "../open-logs";
import type { FirstErrorEdit, LabelEdit, LabelTarget, SolutionLabels, StepEdit } from "../protocol";

/** The target's log, up to date. A dataset's old labels are placed by its workbench, which has all the rows. */
export async function logOf({ path, solution, place }: LabelTarget): Promise<LabelLog> {
  const log = await currentLog(path);
  const example = {
    ...solution,
    kind: "solution" as const,
    id: null,
    attempts: [attemptOfSteps(solution.steps)],
  };
  if (place.startsWith(DOCUMENT_PLACE)) await placeOldLabels(log, () => [{ row: 0, example }], path, {});
  return log;
}

export function labelsOf(
  log: LabelLog,
  { solution, place, pair, file, elsewhere }: LabelTarget,
  labeller: string,
): SolutionLabels {
  return {
    steps: stepLabels(log, solution, place, labeller, { file, elsewhere }),
    flagged: decideFlag(log, solution, { labeller }).counted !== null,
    preference: (pair && decidePair(log, pairKey(solution, pair), { labeller }).counted?.verdict) ?? null,
  };
}

/** Writes the edit, and gives the one that undoes it. A step's change leaves the fields that it doesn't name alone. */
export async function applyEdit(
  log: LabelLog,
  target: LabelTarget,
  edit: LabelEdit,
  labeller: string,
): Promise<LabelEdit> {
  const { solution, place } = target;
  if ("firstError" in edit)
    return applyEdit(log, target, { steps: upToFirstError(log, target, edit, labeller) }, labeller);
  if ("steps" in edit) {
    const path = log.steps.pathOf(solution);
    const before = edit.steps.map(({ step }): Required<StepEdit> => {
      const own = ownOpinion(path[step]?.opinions ?? [], labeller);
      return {
        step,
        label: own?.label ?? null,
        note: own?.note ?? "",
        correction: own?.correction ?? "",
        model: own?.model ?? "",
      };
    });
    const changes = edit.steps.map((change, at): StepChange => {
      // A label given by hand no longer comes from the model whose suggestion it replaces.
      const { step, label, note, correction, model } = {
        ...before[at],
        ...("label" in change && { model: "" }),
        ...change,
      };
      return {
        step,
        label,
        note: note || undefined,
        correction: correction || undefined,
        model: model || undefined,
      };
    });
    const accepted = changes.filter((change) => change.model);
    const byHand = changes.filter((change) => !change.model);
    if (accepted.length > 0)
      await log.labelSteps(solution, accepted, { labeller, origin: "accepted" }, place);
    if (byHand.length > 0) await log.labelSteps(solution, byHand, { labeller, origin: "person" }, place);
    return { steps: before };
  }
  const undo =
    edit.kind === "flag"
      ? { ...edit, flagged: ownOpinion(log.flags.get(problemKey(edit)) ?? [], labeller)?.flagged ?? null }
      : {
          ...edit,
          verdict:
            ownOpinion(log.preferences.get(pairKey(edit, edit.responses)) ?? [], labeller)?.verdict ?? null,
        };
  await log.state({ ...edit, place }, { labeller, origin: "person" });
  return undo;
}

/** A neutral label is compatible with the verdict, so it stays. The labeller's own labels after the error go. */
function upToFirstError(
  log: LabelLog,
  { solution }: LabelTarget,
  edit: FirstErrorEdit,
  labeller: string,
): StepEdit[] {
  const path = log.steps.pathOf(solution);
  const firstError = edit.firstError ?? solution.steps.length;
  return solution.steps.flatMap((_, step): StepEdit[] => {
    const own = ownOpinion(path[step]?.opinions ?? [], labeller)?.label ?? null;
    const label = step < firstError ? (own === 0 ? 0 : 1) : step === firstError ? -1 : null;
    return label === own ? [] : [{ step, label, model: edit.model ?? "" }];
  });
}
