import type { RunHit, SolutionAction, SolutionView } from "../../src/extension/webview-protocol";
import type { LabelValue } from "../../src/solution/types";
import { asFirstError, explainedLabels, type Judged, judgeLabels } from "../judge/judge-labels";
import { isCharacter, type KeyPress } from "../keys/keyboard";
import type { Link } from "../keys/link";
import { Folds } from "../trace/folds";
import { sectionAt, stepsOf } from "../trace/kinds";
import { landmarksOf } from "../trace/landmarks";
import { type Draft, draftOf, writtenIn } from "./draft";

/** A search within a trajectory. `at` counts the hits. */
export interface RunSearch {
  text: string;
  hits: RunHit[];
  at: number;
}

/**
 * The solution on show, the cursor in it, and what keys and buttons do there. It lives outside the components
 * because keys come faster than renders, and each must see what the one before it did.
 */
export class Labeller {
  view: SolutionView | null = null;
  cursor = 0;
  draft: Draft | null = null;
  /** Hides every opinion but the labeller's own. */
  isBlind = false;
  /** The text has been edited since it was rated, so the rating is hidden. */
  isStale = false;
  search?: RunSearch;
  folds = new Folds();
  /** The next label is for the whole section that the cursor is in. */
  isOnSection = false;
  /** Goes on to the next row, where there are rows. */
  onFinished?: () => void;
  onChange = (): void => undefined;
  /** Called when the extension has answered an action. */
  onAnswer?: (hasFailed: boolean) => void;
  /** Counts the labels given, each of which brings its step into sight. */
  labelsGiven = 0;
  private unanswered = 0;

  constructor(private readonly link: Link) {}

  get isAwaitingAnswers(): boolean {
    return this.unanswered > 0;
  }

  show(view: SolutionView | null, cursor = this.cursor): void {
    const isNew = view?.id !== this.view?.id;
    // A file that is read again gives the same text a new id.
    const isSameText =
      !isNew || (view?.problem === this.view?.problem && view?.steps.join() === this.view?.steps.join());
    if (cursor !== this.cursor) this.finishDraft();
    if (!isSameText) this.leave(view?.isEditable && view.problem === this.view?.problem);
    if (view && cursor !== (isSameText ? this.cursor : 0)) this.folds.reveal(view, Math.max(0, cursor));
    this.view = view;
    this.cursor = Math.max(0, Math.min(cursor, (view?.steps.length ?? 0) - 1));
    this.onChange();
  }

  /** Ends what belongs to the solution on show. An edit of it keeps the folds. */
  leave(isEdit = false): void {
    this.finishDraft();
    [this.isOnSection, this.search] = [false, undefined];
    if (!isEdit) this.folds = new Folds();
  }

  /** For an action whose result comes as a new view. */
  act(action: SolutionAction): void {
    if (["explain", "suggest", "rate"].includes(action.type)) void this.ask(action);
    else void this.write(action);
  }

  /** For an action that has an answer. There is none if it failed, or if another solution is on show by then. */
  async ask<Answer>(action: SolutionAction): Promise<Answer | undefined> {
    const id = this.view?.id;
    const answer = await this.send<Answer>(action).catch(() => undefined);
    return id === this.view?.id ? answer : undefined;
  }

  private send<Answer>(action: SolutionAction): Promise<Answer> {
    return this.link.request({ type: "act", id: this.view?.id ?? -1, cursor: this.cursor, action });
  }

  /** Says whether it was done. Until then, keys that depend on it wait. */
  private async write(action: SolutionAction): Promise<boolean> {
    this.unanswered++;
    const isDone = await this.send(action).then(
      () => true,
      () => false,
    );
    this.unanswered--;
    this.onAnswer?.(!isDone);
    return isDone;
  }

  moveTo(step: number): void {
    if (this.view?.steps[step] === undefined) return;
    if (step === this.cursor) return void this.showCursor();
    this.show(this.view, step);
    this.act({ type: "cursor", step });
  }

  /** To the step that a judge's labels give as the first error. From there, or without them, to the rating's. */
  moveToError(): void {
    const step = this.judged?.labels.indexOf(-1) ?? -1;
    this.moveTo(step >= 0 && step !== this.cursor ? step : (this.view?.firstMarked ?? -1));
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

  /** Says whether it did: a step that is folded away is only shown. */
  label(label: LabelValue | null): boolean {
    if (!this.isOnSection && this.showCursor()) return false;
    if (this.isOnSection) this.labelSection(sectionAt(this.view!.trace!, this.cursor), label);
    else this.act({ type: "label", steps: [{ step: this.cursor, label }] });
    this.labelsGiven++;
    this.onChange();
    return true;
  }

  labelAndAdvance(label: LabelValue): void {
    if (!this.label(label)) return;
    const { cursor } = this;
    this.moveBy(1);
    if (this.cursor === cursor) this.onFinished?.();
  }

  firstErrorHere(): void {
    if (!this.showCursor()) this.finishWith({ type: "firstError", step: this.cursor });
  }

  allGood(): void {
    this.finishWith({ type: "firstError", step: null });
  }

  private finishWith(action: SolutionAction): void {
    this.act(action);
    this.onFinished?.();
  }

  /** A judge's labels, unless they are hidden. */
  get judged(): Judged | undefined {
    if (!this.view || this.isBlind || this.isStale) return undefined;
    return judgeLabels(this.view) ?? explainedLabels(this.view);
  }

  /** A model that could not rate every step has suggested nothing about the rest. */
  get suggestion(): { step: number | null; model: string } | undefined {
    const { rating, levels = [], firstMarked: step = -1 } = this.view ?? {};
    if (!rating || this.isBlind || this.isStale) return undefined;
    return step < 0 && levels.includes("unscored")
      ? undefined
      : { step: step < 0 ? null : step, model: rating.model };
  }

  acceptSuggestion(): void {
    // A judge's stored labels are there to be reviewed, so they come before the rater's guess.
    const { judged, suggestion } = this;
    if (!judged) return suggestion && this.finishWith({ type: "firstError", ...suggestion });
    const { model, labels } = judged;
    // An agent can recover, so each step of a trajectory has a label of its own.
    const step = this.view!.moves ? undefined : asFirstError(judged);
    this.finishWith(
      step === undefined
        ? {
            type: "label",
            steps: labels.flatMap((label, step) => (label === null ? [] : { step, label, model })),
          }
        : { type: "firstError", step, model },
    );
  }

  toggleFlag(): void {
    this.act({ type: "flag", flagged: !this.view?.labels.flagged });
  }

  startDraft(kind: Draft["kind"]): void {
    this.finishDraft();
    this.draft = draftOf(this.view!, this.cursor, kind);
    this.showCursor();
    this.onChange();
  }

  /** Takes a key as part of the draft, if there is one. It is for keys that come before its field does. */
  type({ key, shiftKey }: KeyPress): boolean {
    const { draft } = this;
    if (!draft) return false;
    if (key === "Escape") this.draft = null;
    else if (key === "Enter" && !shiftKey) this.finishDraft();
    else if (key === "Backspace") draft.text = [...draft.text].slice(0, -1).join("");
    else if (key === "Enter" || isCharacter(key)) draft.text += key === "Enter" ? "\n" : key;
    this.onChange();
    return true;
  }

  /** A draft that cannot be saved opens again, if its step is still on show. */
  saveDraft(): void {
    const { draft, view, cursor: step } = this;
    if (!draft || !view) return;
    const [written, before] = [writtenIn(draft, view.steps[step]), draft.saved];
    if (written === before) return;
    draft.saved = written;
    void this.write({ type: "label", steps: [{ step, [draft.kind]: written }] }).then((isSaved) => {
      if (isSaved) return;
      draft.saved = before;
      if (this.view?.id !== view.id || (this.draft ?? draft) !== draft) return;
      this.moveTo(step);
      this.draft = draft;
      this.onChange();
    });
  }

  finishDraft(): void {
    if (!this.draft) return;
    this.saveDraft();
    this.draft = null;
    this.onChange();
  }
}
