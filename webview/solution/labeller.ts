import { useEffect, useReducer } from "preact/hooks";
import type { SolutionAction, SolutionView } from "../../src/extension/webview-protocol";
import type { LabelValue } from "../../src/solution/types";
import { post } from "../shared/host";

export type Draft = "note" | "correction";

/**
 * The solution on show, the cursor in it, and what keys and buttons do there. It lives outside the components
 * because keys come faster than renders, and each must see what the one before it did.
 */
export class Labeller {
  view: SolutionView | null = null;
  cursor = 0;
  /** The text being written for the step at the cursor. */
  draft: Draft | null = null;
  /** Hides every opinion but the labeller's own. */
  isBlind = false;
  /** Goes on to the next row, where there are rows. */
  onFinished?: () => void;
  onChange = (): void => undefined;

  show(view: SolutionView | null, cursor = this.cursor): void {
    if (view?.id !== this.view?.id) this.draft = null;
    this.view = view;
    this.cursor = Math.max(0, Math.min(cursor, (view?.steps.length ?? 0) - 1));
    this.onChange();
  }

  act(action: SolutionAction): void {
    post({ type: "act", id: this.view?.id ?? -1, action });
  }

  moveTo(step: number): void {
    if (step === this.cursor || this.view?.steps[step] === undefined) return;
    this.draft = null;
    this.show(this.view, step);
    this.act({ type: "cursor", step });
  }

  label(label: LabelValue | null): void {
    if (this.view?.steps.length) this.act({ type: "label", steps: [{ step: this.cursor, label }] });
  }

  labelAndAdvance(label: LabelValue): void {
    this.label(label);
    if (this.cursor + 1 < (this.view?.steps.length ?? 0)) this.moveTo(this.cursor + 1);
    else this.onFinished?.();
  }

  /** Null is "all good". */
  firstError(step: number | null, model?: string): void {
    this.act({ type: "firstError", step, model });
    this.onFinished?.();
  }

  /** A model that could not rate every step has suggested nothing about the rest. */
  get suggestion(): { step: number | null; model: string } | undefined {
    const { rating, levels = [], firstMarked: step = -1 } = this.view ?? {};
    if (!rating || this.isBlind) return undefined;
    return step < 0 && levels.includes("unscored")
      ? undefined
      : { step: step < 0 ? null : step, model: rating.model };
  }

  acceptSuggestion(): void {
    if (this.suggestion) this.firstError(this.suggestion.step, this.suggestion.model);
  }

  toggleFlag(): void {
    this.act({ type: "flag", flagged: !this.view?.labels.flagged });
  }

  write(draft: Draft | null): void {
    this.draft = draft;
    this.onChange();
  }
}

export function useLabeller(labeller: Labeller): void {
  const [, render] = useReducer((renders: number) => renders + 1, 0);
  useEffect(() => void (labeller.onChange = () => render(null)), [labeller]);
}
