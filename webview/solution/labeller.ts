import { useEffect, useReducer } from "preact/hooks";
import type { SolutionAction, SolutionView } from "../../src/extension/webview-protocol";
import type { LabelValue } from "../../src/solution/types";
import { judgeLabels } from "../judge/judge-labels";
import type { RunSearch } from "../agents/search";
import { post, request } from "../shared/host";
import { Folds } from "../trace/folds";
import { sectionAt, stepsOf } from "../trace/kinds";
import { landmarksOf } from "../trace/landmarks";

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
  search?: RunSearch;
  folds = new Folds();
  /** The next label is for the whole section that the cursor is in. */
  isOnSection = false;
  /** Goes on to the next row, where there are rows. */
  onFinished?: () => void;
  onChange = (): void => undefined;

  show(view: SolutionView | null, cursor = this.cursor): void {
    if (view?.id !== this.view?.id) [this.draft, this.isOnSection, this.search] = [null, false, undefined];
    // An edit keeps the folds.
    if (view?.id !== this.view?.id && !(view?.isEditable && view.problem === this.view?.problem))
      this.folds = new Folds();
    if (view && cursor !== (view.id === this.view?.id ? this.cursor : 0))
      this.folds.reveal(view, Math.max(0, cursor));
    this.view = view;
    this.cursor = Math.max(0, Math.min(cursor, (view?.steps.length ?? 0) - 1));
    this.onChange();
  }

  act(action: SolutionAction): void {
    post({ type: "act", id: this.view?.id ?? -1, action });
  }

  /** For an action that has an answer. There is none if it failed, or if another solution is on show by then. */
  async ask<Answer>(action: SolutionAction): Promise<Answer | undefined> {
    const id = this.view?.id ?? -1;
    const answer = await request<Answer>({ type: "act", id, action }).catch(() => undefined);
    return id === this.view?.id ? answer : undefined;
  }

  /** `isAutomatic` where the view moves by itself, which is no work on the row. */
  moveTo(step: number, isAutomatic = false): void {
    if (this.view?.steps[step] === undefined) return;
    if (step === this.cursor) return void this.showCursor();
    this.draft = null;
    this.show(this.view, step);
    this.act({ type: "cursor", step, isAutomatic });
  }

  /** True if the cursor was folded away. A key that would label that step then only shows it. */
  private showCursor(): boolean {
    const { view, cursor } = this;
    if (!view?.trace || this.folds.isOpen(view, sectionAt(view.trace, cursor), cursor)) return false;
    this.folds.reveal(view, cursor);
    this.onChange();
    return true;
  }

  /** One step up or down, or past the turns of a folded loop. */
  moveBy(by: 1 | -1): void {
    if (this.isOnSection) return this.moveBySection(by);
    if (this.showCursor()) return;
    const next = this.cursor + by;
    const loop = this.folds
      .foldedLoops(this.view!, this.cursor)
      .find(({ repeats_from, end }) => next >= repeats_from && next < end - 1);
    this.moveTo(!loop ? next : by > 0 ? loop.end - 1 : loop.repeats_from - 1);
  }

  moveBySection(by: 1 | -1): void {
    const { trace } = this.view!;
    this.moveTo(trace?.sections[sectionAt(trace, this.cursor) + by]?.start ?? this.cursor);
  }

  /** To the next step that is worth reading. A blind labeller is led to no model's opinion. */
  moveToLandmark(by: 1 | -1): void {
    const steps = landmarksOf(this.view!)
      .filter(({ kind }) => !this.isBlind || ["answer", "loop", "cut-off"].includes(kind))
      .map(({ step }) => step);
    this.moveTo(
      (by > 0 ? steps.find((step) => step > this.cursor) : steps.findLast((step) => step < this.cursor)) ??
        this.cursor,
    );
  }

  fold(section: number, isFolded: boolean): void {
    this.folds.set(this.view!, section, !isFolded);
    this.onChange();
  }

  toggleFold(): void {
    const section = sectionAt(this.view!.trace!, this.cursor);
    this.fold(section, this.folds.isOpen(this.view!, section, this.cursor));
  }

  toggleAllFolds(): void {
    this.folds.toggleAll(this.view!);
    this.onChange();
  }

  toggleSectionMode(): void {
    this.isOnSection = !this.isOnSection;
    this.onChange();
  }

  labelSection(section: number, label: LabelValue | null): void {
    const [from, to] = stepsOf(this.view!.trace!, section, this.view!.steps.length);
    this.act({
      type: "label",
      steps: Array.from({ length: to - from }, (_, at) => ({ step: from + at, label })),
    });
  }

  label(label: LabelValue | null): void {
    if (this.isOnSection) this.labelSection(sectionAt(this.view!.trace!, this.cursor), label);
    else if (this.view?.steps.length) this.act({ type: "label", steps: [{ step: this.cursor, label }] });
  }

  labelAndAdvance(label: LabelValue): void {
    if (!this.isOnSection && this.showCursor()) return;
    this.label(label);
    const { cursor } = this;
    if (this.view) this.moveBy(1);
    if (this.cursor === cursor) this.onFinished?.();
  }

  /** Null is "all good". */
  firstError(step: number | null, model?: string): void {
    if (step !== null && !model && this.showCursor()) return;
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
    // A judge's stored labels are there to be reviewed, so they come before the rater's guess.
    const accepted = (this.view && !this.isBlind && judgeLabels(this.view)) || this.suggestion;
    if (accepted) this.firstError(accepted.step, accepted.model);
  }

  toggleFlag(): void {
    this.act({ type: "flag", flagged: !this.view?.labels.flagged });
  }

  write(draft: Draft | null): void {
    this.draft = draft;
    if (draft) this.showCursor();
    this.onChange();
  }
}

export function useLabeller(labeller: Labeller): void {
  const [, render] = useReducer((renders: number) => renders + 1, 0);
  useEffect(() => void (labeller.onChange = () => render(null)), [labeller]);
}
