import type { SamplePlace } from "../../src/engine/groups/types";
import type { Page } from "../../src/engine/workbench/types";
import type { FromDataset, RowShown, RowView } from "../../src/extension/webview-protocol";
import type { Preference } from "../../src/labels/types";
import { GroupState } from "../groups/group-state";
import { type Awaited, Keyboard, type KeyPress, type KeyTarget, type Shortcut } from "../keys/keyboard";
import type { Link } from "../keys/link";
import { awaitedByStepKey, stepShortcuts } from "../keys/step-shortcuts";
import { Labeller } from "../solution/labeller";

const isSameSample = (a?: SamplePlace | null, b?: SamplePlace | null): boolean =>
  a?.row === b?.row && a?.attempt === b?.attempt;

/** What the page does for the navigator, which itself needs no DOM. */
export interface DatasetLink extends Link {
  isBlind?: boolean;
  onBlind?(isBlind: boolean): void;
  /** The row that is likely to be shown next. */
  onNext?(row: RowView): void;
  focusSearch?(): void;
}

/** The open row of a dataset, and what keys do there. */
export class Navigator implements KeyTarget {
  readonly labeller: Labeller;
  readonly group: GroupState;
  readonly keyboard = new Keyboard(this, () => this.labeller.onChange());
  row: RowView | null = null;
  /** The last row of the list was finished. */
  isAtEnd = false;
  /** The part of the list that is on show. */
  page?: Page;
  private next?: RowView;
  /** The latest request, until it is answered. */
  private awaited?: Promise<RowShown>;
  private isOnScreen = false;

  constructor(private readonly link: DatasetLink) {
    this.labeller = new Labeller(link);
    this.group = new GroupState(
      link,
      () => {
        this.labeller.onChange();
        this.keyboard.play();
      },
      ({ row, attempt }) => this.open(row, attempt),
    );
    this.labeller.isBlind = link.isBlind ?? false;
    this.labeller.onAnswer = (hasFailed) => (hasFailed ? this.keyboard.drop() : this.keyboard.play());
    this.labeller.onFinished = () => {
      const { row } = this;
      // The table has a line for each sample, and its next one may be of another row.
      if (row?.kind === "pool" && row.attempt + 1 < row.attempts.length && this.page?.mode !== "table")
        this.open(row.row, row.attempt + 1);
      // The steps of one response do not settle a pair.
      else if (row?.kind !== "preference") this.move(1);
    };
  }

  get shortcuts(): Shortcut[] {
    const { labeller, row, group } = this;
    const prefer = (verdict: Preference) => () => {
      labeller.act({ type: "prefer", verdict });
      this.move(1);
    };
    const forPair = [
      { keys: ["a"], title: "A is better", run: prefer("A") },
      { keys: ["b"], title: "B is better", run: prefer("B") },
      { keys: ["t"], title: "tie", run: prefer("tie") },
    ];
    const nextAttempt = {
      keys: ["o"],
      title: "other response",
      run: () => this.open(row!.row, (row!.attempt + 1) % row!.attempts.length),
    };
    const onRow = [
      ...(row?.pair && !group.other ? forPair : []),
      ...(group.view ? group.shortcuts : row && row.attempts.length > 1 ? [nextAttempt] : []),
      ...(group.other ? [] : stepShortcuts(labeller)),
      {
        keys: ["u"],
        title: "undo",
        run: () => this.ask({ type: "act", id: labeller.view?.id ?? -1, action: { type: "undo" } }),
      },
    ];
    return [
      { keys: ["n", "ArrowRight"], title: "next row", run: () => this.move(1) },
      { keys: ["p", "ArrowLeft"], title: "previous row", run: () => this.move(-1) },
      ...(this.isOnScreen ? onRow : []),
      { keys: ["h"], title: "blind", run: () => this.setBlind(!labeller.isBlind) },
      { keys: ["/"], title: "search", run: () => this.link.focusSearch?.() },
    ];
  }

  awaitedBy(key: string): Awaited | undefined {
    if (!this.isOnScreen) return undefined;
    const { group } = this;
    if (this.awaited || (group.isBusy && (group.other || key === "o" || key === "d"))) return "extension";
    // A verdict on two samples must be in the history before an undo looks there.
    if (group.isBusy && key === "u") return "extension";
    return group.other ? undefined : awaitedByStepKey(this.labeller, key);
  }

  type(press: KeyPress): boolean {
    return this.labeller.type(press);
  }

  /** No key labels a row while another page covers it. */
  setOnScreen(isOnScreen: boolean): void {
    this.isOnScreen = isOnScreen;
    if (isOnScreen) return this.labeller.onChange();
    this.labeller.finishDraft();
    this.keyboard.drop();
  }

  open(row: number, attempt = 0): void {
    this.ask({ type: "open", row, attempt });
  }

  move(by: number): void {
    const { page, next, row } = this;
    const isPlaced = page && page.selectedAt >= 0 && isSameSample(page.selected, row);
    if (!next || !isPlaced || !isSameSample(page.entries[page.selectedAt + by - page.from], next))
      return this.ask({ type: "move", by, from: row ? { row: row.row, attempt: row.attempt } : undefined });
    // It can be read at once. Keys still wait for the host to open it, and for its labels as they now stand.
    this.open(next.row, next.attempt);
    this.show(next);
  }

  prepare(next: RowView): void {
    this.next = next;
    this.link.onNext?.(next);
  }

  setBlind(isBlind: boolean): void {
    this.labeller.isBlind = isBlind;
    this.link.onBlind?.(isBlind);
    this.labeller.onChange();
  }

  receive({ row, step }: RowShown): void {
    // News of the row being left must not bring it back.
    if (this.awaited) return;
    const { row: shown, labeller, keyboard } = this;
    const isAtWork = labeller.isAwaitingAnswers || labeller.draft || keyboard.heldKeys > 0;
    // New scores put another row on top just as work began on this one, which therefore stays.
    if (isAtWork && shown && row && row.row !== shown.row && step === undefined)
      return this.open(shown.row, shown.attempt);
    this.show(row, step);
    keyboard.play();
  }

  private show(row: RowView | null, step?: number): void {
    const isSame = isSameSample(row, this.row);
    this.row = row;
    this.isAtEnd &&= isSame;
    this.group.follow(row?.solution && row);
    // Another row may have the very same text.
    if (!isSame) {
      this.labeller.leave();
      this.labeller.show(null);
    }
    this.labeller.show(row?.solution ?? null, step ?? (isSame ? undefined : 0));
  }

  private ask(wish: FromDataset): void {
    const asked = (this.awaited = this.link.request<RowShown>(wish).catch((): RowShown => ({ row: null })));
    void asked.then(({ row, step, isEnd = false }) => {
      if (asked !== this.awaited) return;
      [this.awaited, this.isAtEnd] = [undefined, isEnd];
      this.show(row, step);
      if (wish.type === "act") {
        // What was taken back is a label on a step, which must be seen, or may be a verdict on two samples.
        if (step !== undefined) this.group.compareWith(undefined);
        this.group.refresh();
      }
      this.keyboard.play();
    });
  }
}
