import type { LabelValue } from "../../solution/types";
import { type App, solutionOf, stepOf, type Target } from "../app";
import { inform } from "../notify";

export function labelStep(label: LabelValue | null): (app: App, target: Target) => Promise<void> {
  return async (app, target) => {
    const { rated, step } = await stepOf(app, target);
    await rated.subject.act({ type: "label", steps: [{ step, label }] });
  };
}

export async function labelFirstError(app: App, target: Target): Promise<void> {
  const { rated, step } = await stepOf(app, target);
  await rated.subject.act({ type: "firstError", step });
}

export async function undoLabel(app: App, target: Target): Promise<void> {
  const rated = await solutionOf(app, target);
  const undone = rated.path && (await app.context.labelling.undo(rated.path));
  if (!undone) return inform("There is no label to undo in this file.");
  rated.focus(undone.row ?? rated.focused);
  if (undone.step !== undefined && rated.parsed.steps[undone.step]) rated.revealStep(undone.step);
}
