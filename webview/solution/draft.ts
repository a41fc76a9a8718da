import type { SolutionView } from "../../src/extension/webview-protocol";
import type { StepOpinion } from "../../src/labels/types";

/** A note or a correction that is being written for the step at the cursor. */
export interface Draft {
  kind: "note" | "correction";
  text: string;
  /** What the log holds. */
  saved: string;
}

export function isOwn({ labeller, origin }: StepOpinion, view: SolutionView): boolean {
  return labeller === view.labeller && origin !== "model";
}

export function ownOpinion(view: SolutionView, step: number): StepOpinion | undefined {
  const { current, others } = view.labels.steps[step];
  return [...(current ? [current] : []), ...others].find((opinion) => isOwn(opinion, view));
}

/** A correction starts as the step itself. */
export function draftOf(view: SolutionView, step: number, kind: Draft["kind"]): Draft {
  const saved = ownOpinion(view, step)?.[kind] ?? "";
  return { kind, saved, text: saved || (kind === "correction" ? view.steps[step] : "") };
}

/** What is to be stored. A correction that changes nothing is none. */
export function writtenIn({ kind, text }: Draft, stepText: string): string {
  return kind === "correction" && text.trim() === stepText.trim() ? "" : text.trim();
}
