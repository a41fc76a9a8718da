import type { GroupView, SampleCard, SamplePlace } from "../../src/engine/groups/types";
import type { Preference } from "../../src/labels/types";
import type { Shortcut } from "../keys/keyboard";
import type { Link } from "../keys/link";

export const isSame = (a: SamplePlace, b: SamplePlace | undefined): boolean =>
  a.row === b?.row && a.attempt === b.attempt;
const inFileOrder = (a: SamplePlace, b: SamplePlace): number => a.row - b.row || a.attempt - b.attempt;
const placeOf = ({ row, attempt }: SamplePlace): SamplePlace => ({ row, attempt });
const REFRESH_MS = 700;
const FLIPPED = { A: "B", B: "A", tie: "tie" } as const;

/** The group of the open sample, and the other sample that it is being read against. */
export class GroupState {
  view: GroupView | null = null;
  open?: SamplePlace;
  other?: SamplePlace;
  /** The steps of those two, once they have come. */
  steps?: [string[], string[]];
  private asked = 0;
  private waiting?: ReturnType<typeof setTimeout>;
  private unanswered = 0;

  constructor(
    private readonly link: Link,
    private readonly onChange: () => void,
    private readonly openSample: (place: SamplePlace) => void,
  ) {}

  /** The group, or a verdict in it, is on its way. */
  get isBusy(): boolean {
    return this.unanswered > 0;
  }

  /** As they are shown: by answer, and then in the file's order. */
  get cards(): SampleCard[] {
    return this.view?.byAnswer.flat() ?? [];
  }

  /** What the labeller said of the two, with the open one as A. */
  get verdict(): Preference | null {
    const { open, other } = this;
    for (const { a, b, verdict } of this.view?.verdicts ?? []) {
      if (isSame(a, open) && isSame(b, other)) return verdict;
      if (isSame(b, open) && isSame(a, other)) return FLIPPED[verdict];
    }
    return null;
  }

  get shortcuts(): Shortcut[] {
    if (!this.view) return [];
    const next = { keys: ["o"], title: "other sample", run: () => this.moveOn() };
    if (!this.other)
      return [next, { keys: ["d"], title: "side by side", run: () => this.compareWith(this.contrast()) }];
    return [
      { keys: ["a"], title: "A is better", run: () => this.prefer("A") },
      { keys: ["b"], title: "B is better", run: () => this.prefer("B") },
      { keys: ["t"], title: "tie", run: () => this.prefer("tie") },
      next,
      { keys: ["d", "Escape"], title: "back to the steps", run: () => this.compareWith(undefined) },
    ];
  }

  /** Call with each sample that opens. */
  follow(open: SamplePlace | undefined): void {
    if (open && isSame(open, this.open)) return;
    this.open = open && placeOf(open);
    [this.other, this.steps] = [undefined, undefined];
    if (this.cards.some((card) => isSame(card, open))) return;
    this.view = null;
    this.refresh();
  }

  /** While rows and scores stream in. */
  refreshSoon(): void {
    this.waiting ??= setTimeout(() => {
      this.waiting = undefined;
      this.refresh();
    }, REFRESH_MS);
  }

  refresh(): void {
    const asked = ++this.asked;
    if (!this.open) return;
    void this.whileBusy(async () => {
      const view = await this.link.request<GroupView | null>({ type: "group", row: this.open!.row });
      if (asked === this.asked) this.view = view;
    });
  }

  compareWith(card: SamplePlace | undefined): void {
    const other = (this.other = card && !isSame(card, this.open) ? placeOf(card) : undefined);
    this.steps = undefined;
    this.onChange();
    if (!other) return;
    void this.link.request<[string[], string[]]>({ type: "samples", a: this.open!, b: other }).then(
      (steps) => other === this.other && ((this.steps = steps), this.onChange()),
      () => this.compareWith(undefined),
    );
  }

  /** Saying the same again takes it back. */
  prefer(said: Preference): void {
    const [a, b] = [this.open!, this.other!].sort(inFileOrder);
    const verdict = said === this.verdict ? null : a === this.open ? said : FLIPPED[said];
    void this.whileBusy(async () => {
      await this.link.request({ type: "preferSample", a, b, verdict });
      this.refresh();
    });
  }

  private async whileBusy(work: () => Promise<void>): Promise<void> {
    this.unanswered++;
    await work().catch(() => undefined);
    this.unanswered--;
    this.onChange();
  }

  private moveOn(): void {
    const cards = this.cards.filter((card) => !this.other || !isSame(card, this.open));
    const next = cards[(cards.findIndex((card) => isSame(card, this.other ?? this.open)) + 1) % cards.length];
    if (this.other) this.compareWith(next);
    else this.openSample(next);
  }

  /** The sample that is most worth holding the open one against: a correct one for a wrong one, or another answer. */
  private contrast(): SampleCard | undefined {
    const own = this.cards.find((card) => isSame(card, this.open));
    const others = this.cards.filter((card) => card !== own);
    const alike = this.view!.byAnswer.find((cards) => cards.includes(own!));
    return (
      others.find(({ correct }) => correct !== own?.correct) ??
      others.find((card) => !alike?.includes(card)) ??
      others[0]
    );
  }
}
