// What labelling should do, written as plainly as it can be. It shares no code with the product.

type Label = 1 | 0 | -1 | null;

export interface Sample {
  row: number;
  attempt: number;
  problem: string;
  steps: string[];
  /** The file's. */
  labels?: Label[];
}

export type Kind = "single" | "pool" | "pair" | "trajectory";

const textOf = ({ steps }: Sample) => steps.join("\n\n");
const keyOf = ({ problem, steps }: Sample, step: number) =>
  JSON.stringify([problem, steps.slice(0, step + 1)]);
const FLIPPED = { A: "B", B: "A", tie: "tie" };

/** Every problem has two samples. Ana is at the keys; Ben and a judge label elsewhere. */
export class Reference {
  /** By who, what kind of statement, and of what. */
  private said = new Map<string, any>();
  private history: { said: Map<string, any>; sample: Sample; step: number | undefined }[] = [];
  open: Sample;
  cursor = 0;
  isSideBySide = false;

  constructor(
    readonly kind: Kind,
    readonly samples: Sample[],
    private readonly suspect: (steps: string[]) => number | null,
  ) {
    this.open = samples[0];
  }

  press(key: string) {
    const { open, kind } = this;
    if (key === "n" || key === "p") this.move(key === "n" ? 1 : -1);
    else if (key === "u") this.undo();
    else if (key === "d") this.isSideBySide = kind !== "pair" && !this.isSideBySide;
    else if (key === "o") this.show(this.isSideBySide ? open : this.otherOf(open));
    else if ("abt".includes(key)) this.prefer({ a: "A", b: "B", t: "tie" }[key]);
    else if (!this.isSideBySide) this.pressOnStep(key);
  }

  correct(text: string) {
    const key = `ana correction ${keyOf(this.open, this.cursor)}`;
    const now = (this.said.get(key) ?? this.open.steps[this.cursor]) + text;
    this.write(() => this.said.set(key, now));
  }

  give(who: string, sample: Sample, labels: Label[]) {
    labels.forEach((label, step) => this.said.set(`${who} label ${keyOf(sample, step)}`, label));
  }

  giveVerdict(who: string, sample: Sample, verdict: string | null) {
    this.said.set(`${who} verdict ${JSON.stringify(this.pairOf(sample).map(textOf))}`, verdict);
  }

  given(who: string, sample: Sample): Label[] {
    return sample.steps.map(
      (_, step) =>
        (who === "file" ? sample.labels?.[step] : this.said.get(`${who} label ${keyOf(sample, step)}`)) ??
        null,
    );
  }

  /** The first source with a label wins, and a source that missed a first error has no more say. */
  counted(sample: Sample): Label[] {
    let sources = ["ana", "ben", "file", "judge"].map((who) => this.given(who, sample));
    return sample.steps.map((_, step) => {
      const winner = sources.find((labels) => labels[step] !== null);
      const isFirstError = this.kind !== "trajectory" || !winner?.slice(0, step).includes(null);
      if (winner?.[step] === -1 && isFirstError)
        sources = sources.filter((labels) => labels[step] === -1 || labels[step] === null);
      return winner?.[step] ?? null;
    });
  }

  corrections(sample: Sample): (string | undefined)[] {
    return sample.steps.map((_, step) => this.said.get(`ana correction ${keyOf(sample, step)}`));
  }

  isFlagged({ problem }: Sample): boolean {
    return this.said.get(`ana flag ${problem}`) ?? false;
  }

  /** On the sample's problem, with its first sample as A. */
  verdict(sample: Sample) {
    const all = ["ana", "ben"].map((who) =>
      this.said.get(`${who} verdict ${JSON.stringify(this.pairOf(sample).map(textOf))}`),
    );
    return all.find(Boolean) ?? null;
  }

  /** By the verdict, or else by the file, which lists a pair's chosen side first. */
  isPreferred(sample: Sample): boolean | undefined {
    const verdict = this.verdict(sample) ?? (this.kind === "pair" ? "A" : "tie");
    return verdict === "tie" ? undefined : (verdict === "A") === (this.pairOf(sample)[0] === sample);
  }

  /** Each verdict that it is in. One from side by side stays with it even when the other sample is edited. */
  verdictsOn(sample: Sample) {
    const now = JSON.stringify(this.pairOf(sample).map(textOf));
    const pairs = new Set([...this.said.keys()].flatMap((key) => key.split(" verdict ").slice(1)));
    return [...pairs].flatMap((pair) => {
      const side = this.kind === "pair" && pair !== now ? -1 : JSON.parse(pair).indexOf(textOf(sample));
      const [ana, ben] = ["ana", "ben"].map((who) => this.said.get(`${who} verdict ${pair}`) ?? null);
      const verdict = ana ?? ben;
      if (side < 0 || !verdict) return [];
      const outcome = verdict === "tie" ? "tied" : verdict === "AB"[side] ? "won" : "lost";
      return { pair, outcome, isConflict: verdict !== (ben ?? verdict) };
    });
  }

  /** What Ana and Ben differ on. */
  conflicts(sample: Sample): string[] {
    const [ana, ben] = ["ana", "ben"].map((who) => this.given(who, sample));
    return [
      ...ana.flatMap((label, step) =>
        label !== null && label !== (ben[step] ?? label) ? keyOf(sample, step) : [],
      ),
      ...this.verdictsOn(sample).flatMap(({ pair, isConflict }) => (isConflict ? pair : [])),
    ];
  }

  pairOf({ problem }: Sample): Sample[] {
    return this.samples.filter((each) => each.problem === problem);
  }

  private pressOnStep(key: string) {
    const { open, cursor } = this;
    const last = open.steps.length - 1;
    const label = (value) => this.write(() => this.said.set(`ana label ${keyOf(open, cursor)}`, value));
    if (key === "j") this.cursor = Math.min(last, cursor + 1);
    if (key === "k") this.cursor = Math.max(0, cursor - 1);
    if (key === "Backspace") label(null);
    if (key === "x") this.write(() => this.said.set(`ana flag ${open.problem}`, !this.isFlagged(open)));
    if (key === "f") this.firstError(cursor);
    if (key === "g") this.firstError(null);
    if (key === "y") this.agree();
    if ("123".includes(key)) {
      label(2 - Number(key));
      if (cursor < last) this.cursor++;
      else this.finish();
    }
  }

  private agree() {
    const judged = this.given("judge", this.open);
    if (judged.every((label) => label === null)) return this.firstError(this.suspect(this.open.steps));
    const error = judged.indexOf(-1);
    if (this.kind !== "trajectory" && (error >= 0 || !judged.includes(null)))
      return this.firstError(error < 0 ? null : error);
    const own = this.given("ana", this.open);
    const labels = judged.map((label, step) => label ?? own[step]);
    this.write(() => this.give("ana", this.open, labels));
    this.finish();
  }

  private firstError(error: number | null) {
    const labels = this.given("ana", this.open).map((own, step): Label => {
      if (error === null || step < error) return own === 0 ? 0 : 1;
      return step === error ? -1 : null;
    });
    this.write(() => this.give("ana", this.open, labels));
    this.finish();
  }

  private prefer(said: string) {
    const { open } = this;
    if (this.kind === "pair") {
      this.write(() => this.giveVerdict("ana", open, said));
      this.move(1);
    } else if (this.isSideBySide) {
      const [first] = this.pairOf(open);
      const verdict = first === open ? said : FLIPPED[said];
      // Saying the same again takes it back.
      const now = verdict === this.verdict(open) ? null : verdict;
      this.history.push({ said: new Map(this.said), sample: first, step: undefined });
      this.giveVerdict("ana", open, now);
    }
  }

  private write(change: () => void) {
    this.history.push({ said: new Map(this.said), sample: this.open, step: this.cursor });
    change();
  }

  private undo() {
    const done = this.history.pop();
    if (!done) return;
    const isAnas = ([key]) => key.startsWith("ana");
    this.said = new Map([
      ...[...done.said].filter(isAnas),
      ...[...this.said].filter((each) => !isAnas(each)),
    ]);
    this.show(done.sample);
    if (done.step !== undefined) [this.cursor, this.isSideBySide] = [done.step, false];
  }

  private finish() {
    if (this.kind === "pool" && this.open.attempt === 0) this.show(this.otherOf(this.open));
    else if (this.kind !== "pair") this.move(1);
  }

  private move(by: number) {
    this.show(this.samples.find(({ row }) => row === this.open.row + by) ?? this.open);
  }

  private show(sample: Sample) {
    if (sample !== this.open) [this.open, this.cursor, this.isSideBySide] = [sample, 0, false];
  }

  private otherOf(sample: Sample) {
    return this.pairOf(sample).find((each) => each !== sample);
  }
}
