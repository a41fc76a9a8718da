import type { LabelValue } from "../../solution/types";
import { type App, solutionOf, stepOf, type Target } from "../app";
import { undoIn } from "../editor/undo";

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
  await undoIn(app.context, await solutionOf(app, target));
}
