import type { Page } from "../../src/engine/workbench/types";
import type { FromDataset, RowShown, RowView } from "../../src/extension/webview-protocol";
import type { Preference } from "../../src/labels/types";
import { GroupState } from "../groups/group-state";
import { recall, remember, request } from "../shared/host";
import { typesetAhead } from "../shared/typeset";
import { keyOf, type Shortcut, shortcutFor, stepShortcuts } from "../solution/keys";
import { Labeller } from "../solution/labeller";
import { TYPESET_AT_ONCE } from "../solution/step";

/** Moves between rows. Keys pressed while the next row loads are held back, so none lands on the wrong row. */
export class Navigator {
  readonly labeller = new Labeller();
  readonly group = new GroupState(
    () => this.labeller.onChange(),
    ({ row, attempt }) => this.open(row, attempt),
  );
  row: RowView | null = null;
  /** The last row of the list was finished. */
  isAtEnd = false;
  /** The part of the list that is on show. */
  page?: Page;
  private next?: RowView;
  /** The latest request, until it is answered. */
  private awaited?: Promise<RowShown>;
  private held: string[] = [];

  constructor() {
    this.labeller.isBlind = recall("blind", false);
    this.labeller.onFinished = () => {
      const { row } = this;
      if (row?.kind === "pool" && row.attempt + 1 < row.attempts.length) this.open(row.row, row.attempt + 1);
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
    return [
      { keys: ["n", "ArrowRight"], title: "next row", run: () => this.move(1) },
      { keys: ["p", "ArrowLeft"], title: "previous row", run: () => this.move(-1) },
      ...(row?.pair ? forPair : []),
      ...(group.view ? group.shortcuts : row && row.attempts.length > 1 ? [nextAttempt] : []),
      ...(group.other ? [] : stepShortcuts(labeller)),
      {
        keys: ["u"],
        title: "undo",
        run: () => this.ask({ type: "act", id: labeller.view?.id ?? -1, action: { type: "undo" } }),
      },
      { keys: ["h"], title: "blind", run: () => this.setBlind(!labeller.isBlind) },
      { keys: ["/"], title: "search", run: () => document.querySelector<HTMLElement>(".search")?.focus() },
    ];
  }

  open(row: number, attempt = 0): void {
    this.ask({ type: "open", row, attempt });
  }

  move(by: number): void {
    const { page, next, row } = this;
    const isPlaced = page && page.selectedAt >= 0 && page.selected === row?.row;
    if (!next || !isPlaced || page.rows[page.selectedAt + by - page.from]?.row !== next.row)
      return this.ask({ type: "move", by });
    // It can be read at once. Keys still wait for the host to open it, and for its labels as they now stand.
    this.open(next.row);
    this.show(next);
  }

  prepare(next: RowView): void {
    this.next = next;
    if (next.solution)
      typesetAhead([next.solution.problem, ...next.solution.steps.slice(0, TYPESET_AT_ONCE)]);
  }

  setBlind(isBlind: boolean): void {
    remember("blind", (this.labeller.isBlind = isBlind));
    this.labeller.onChange();
  }

  readonly onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === "Escape") this.labeller.write(null);
    const key = event.defaultPrevented || this.labeller.draft ? undefined : keyOf(event);
    if (!key || !(shortcutFor(key, this.shortcuts) || (this.awaited && key.length === 1))) return;
    event.preventDefault();
    this.held.push(key);
    this.playHeldKeys();
  };

  receive({ row, step }: RowShown): void {
    // News of the row being left must not bring it back.
    if (!this.awaited) this.show(row, step);
  }

  private show(row: RowView | null, step?: number): void {
    const isSame = row?.row === this.row?.row && row?.attempt === this.row?.attempt;
    this.row = row;
    this.isAtEnd &&= isSame;
    this.group.follow(row?.solution && row);
    this.labeller.show(row?.solution ?? null, step ?? (isSame ? undefined : 0));
  }

  private ask(wish: FromDataset): void {
    const asked = (this.awaited = request<RowShown>(wish).catch((): RowShown => ({ row: null })));
    void asked.then(({ row, step, isEnd = false }) => {
      if (asked !== this.awaited) return;
      [this.awaited, this.isAtEnd] = [undefined, isEnd];
      this.show(row, step);
      // What was taken back may be a verdict on two samples.
      if (wish.type === "act") this.group.refresh();
      this.playHeldKeys();
    });
  }

  private playHeldKeys(): void {
    while (!this.awaited && this.held.length > 0) {
      const key = this.held.shift();
      // What follows "note" was meant as its text, not as labels.
      if (!this.labeller.draft) shortcutFor(key, this.shortcuts)?.run();
    }
  }
}
