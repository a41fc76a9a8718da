import type { SolutionView } from "../../src/extension/webview-protocol";

/** A note or a correction that is being written for the step at the cursor. */
export interface Draft {
  kind: "note" | "correction";
  text: string;
  /** What the log holds. */
  saved: string;
}

/** A correction starts as the step itself. */
export function draftOf(view: SolutionView, step: number, kind: Draft["kind"]): Draft {
  const saved = view.labels.steps[step].own?.[kind] ?? "";
  return { kind, saved, text: saved || (kind === "correction" ? view.steps[step] : "") };
}

/** What is to be stored. A correction that changes nothing is none. */
export function writtenIn({ kind, text }: Draft, stepText: string): string {
  return kind === "correction" && text.trim() === stepText.trim() ? "" : text.trim();
}
