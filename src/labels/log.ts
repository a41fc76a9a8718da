import pLimit from "p-limit";
import { identityOf, normalText, problemKey } from "../solution/problem";
import { resultsOf } from "../solution/run";
import type { Problem, Solution } from "../solution/types";
import { fingerprint } from "../support/hash";
import {
  type AnswerEntry,
  type Entry,
  type FlagEntry,
  loggedProblem,
  type PreferenceEntry,
  type Statement,
  type StepEntry,
  VERSION_WITH,
} from "./entries";
import { LogFile, logPathOf, logPathsOf } from "./log-file";
import { withLatest } from "./opinions";
import { lineageOf, stepKeys, type StepNode, StepTree } from "./step-tree";
import type { Author, Authored, StepMark } from "./types";

/** Up to here a line repeats all the text that it labels; beyond, repeating would grow with the square. */
const SELF_CONTAINED_CHARACTERS = 8000;

export type StepChange = StepMark & { step: number };

/** What a line of the first release is about. It names its problem by the words alone. */
export interface OldLabel {
  id: string;
  place?: string;
  /** For a step. */
  node?: StepNode;
  /** For a flag or a verdict. */
  problem?: string;
  /** The key of its whole problem. */
  key?: string;
  responses?: [string, string];
}

/** Where an old label belongs, as the file is read today. */
export interface Home {
  /** The problem; for a step, with its solution. */
  asked?: Problem | Solution;
  step?: number;
  responses?: [string, string];
  /** Failing that: the row that still holds the labelled text, but cut into other steps or after other text. */
  reread?: { row: number; place: string };
}

/** The labels of one source file: everything in its logs, and the way to add to them. */
export class LabelLog {
  steps = new StepTree();
  readonly flags = new Map<string, (FlagEntry & Authored)[]>();
  readonly preferences = new Map<string, (PreferenceEntry & Authored)[]>();
  /** By column, question and sample. */
  readonly answers = new Map<string, (AnswerEntry & Authored)[]>();
  /** For each problem's key, the keys of its `preferences`. */
  readonly pairsOfProblem = new Map<string, Set<string>>();
  /** Called with the key of each problem that a new line is about, and with none when all is read again. */
  readonly listeners = new Set<(problem?: string) => void>();
  private readonly old = new Map<string, OldLabel>();
  /** Later lines, which name their whole problem. They move only if their row is now read otherwise. */
  private readonly later = new Map<string, OldLabel>();
  private readonly homes = new Map<string, Home[]>();
  private files = new Map<string, LogFile>();
  private latestTime = "";
  private readonly inTurn = pLimit(1);

  private constructor(private readonly source: string) {}

  /** `source` is the labelled file, or a log itself. Nothing is written until there is a label. */
  static async open(source: string): Promise<LabelLog> {
    const log = new LabelLog(source);
    await log.refresh();
    return log;
  }

  get path(): string {
    return logPathOf(this.source);
  }

  get isEmpty(): boolean {
    return this.steps.nodes.size + this.flags.size + this.preferences.size === 0;
  }

  get damagedLines(): number {
    return [...this.files.values()].reduce((total, file) => total + file.damagedLines, 0);
  }

  /** Takes in what other windows, or git, have written. */
  refresh(): Promise<void> {
    return this.inTurn(async () => {
      const paths = await logPathsOf(this.source);
      let changed = false;
      for (const file of this.files.values())
        changed ||= !paths.includes(file.path) || (await file.wasRewritten());
      if (changed) this.forget();
      for (const path of paths) await this.read(path);
    });
  }

  unplaced(): OldLabel[] {
    return [...this.old.values()].filter(({ id }) => !this.homes.has(id));
  }

  /** The labels of any release that still stand where their lines put them. */
  movable(): OldLabel[] {
    return [...this.old.values(), ...this.later.values()].filter(({ id }) => !this.homes.has(id));
  }

  /** Old labels on text that is still in a row, but no longer among its steps. */
  reread(): { node: StepNode; row: number }[] {
    return [...this.old.values(), ...this.later.values()].flatMap(({ id, node }) => {
      const row = this.homes.get(id)?.[0].reread?.row;
      return node && row !== undefined ? [{ node, row }] : [];
    });
  }

  /** From now on, these old labels count where they were found to belong. */
  async settle(homes: Map<string, Home[]>): Promise<void> {
    await this.inTurn(() => {
      let hasMoved = false;
      for (const [id, found] of homes) {
        const stays = found.length === 1 && this.isAtHome(this.old.get(id), found[0]);
        this.homes.set(id, stays ? [{}] : found);
        hasMoved ||= !stays;
      }
      if (hasMoved) this.forget();
    });
    await this.refresh();
  }

  /** Resolves once the labels are on the disk. */
  labelSteps(solution: Solution, changes: StepChange[], author: Author, place?: string): Promise<void> {
    return this.write(author, () => {
      const { version, whole, ...asked } = loggedProblem(solution);
      const inOrder = changes.toSorted((a, b) => a.step - b.step);
      const [keys, results] = [stepKeys(solution), resultsOf(solution)];
      const stretch = (from: number, to: number): Pick<StepEntry, "steps" | "results"> => ({
        steps: solution.steps.slice(from, to),
        results: results.length > 0 ? results.slice(from, to) : undefined,
      });
      let logged = this.steps.pathOf(solution).findLastIndex(({ isLogged }) => isLogged) + 1;
      let size = JSON.stringify(asked.conversation ?? "").length;
      const sizes = solution.steps.map((text) => (size += text.length));
      return inOrder.map(({ step, ...mark }) => {
        if (solution.steps[step] === undefined) throw new RangeError(`There is no step ${step + 1}.`);
        const from = Math.min(logged, step);
        logged = Math.max(logged, step + 1);
        const text =
          from > 0 && sizes[step] > SELF_CONTAINED_CHARACTERS
            ? { after: keys[from - 1], ...stretch(from, step + 1) }
            : { ...asked, ...stretch(0, step + 1) };
        return {
          version: results.length > 0 ? VERSION_WITH.context : version,
          kind: "step",
          ...mark,
          place,
          whole,
          ...text,
        };
      });
    });
  }

  /** Flags a problem, or gives a verdict on a pair. */
  state(statement: FlagEntry | PreferenceEntry, author: Author): Promise<void> {
    return this.write(author, () => [{ ...statement, ...loggedProblem(statement) }]);
  }

  answer(entry: AnswerEntry, author: Author): Promise<void> {
    return this.write(author, () => [{ ...entry, version: VERSION_WITH.answers }]);
  }

  private async write(
    { labeller, origin }: Author,
    statements: () => (Statement & { version: number })[],
  ): Promise<void> {
    await this.refresh();
    await this.inTurn(async () => {
      // Later than all that was read, so a new label wins even where another machine's clock runs ahead.
      const time = new Date(Math.max(Date.now(), (Date.parse(this.latestTime) || 0) + 1)).toISOString();
      const entries = statements().map(({ version, ...statement }): Entry => ({
        version,
        time,
        labeller,
        origin,
        ...statement,
      }));
      if (entries.length > 0) await this.fileAt(this.path).append(entries);
      await this.read(this.path);
    });
  }

  private fileAt(path: string): LogFile {
    if (!this.files.has(path)) this.files.set(path, new LogFile(path));
    return this.files.get(path)!;
  }

  private async read(path: string): Promise<void> {
    for await (const entries of this.fileAt(path).newEntries()) {
      for (const entry of entries) this.take(entry);
    }
  }

  private take(entry: Entry): void {
    if (entry.time > this.latestTime) this.latestTime = entry.time;
    if (entry.kind === "step") return this.takeStep(entry);
    if (entry.kind === "answer")
      return keepLatest(this.answers, JSON.stringify([entry.column, entry.question, entry.sample]), entry);
    const responses = entry.kind === "preference" ? entry.responses : undefined;
    const id = `${entry.kind} ${pairKey(entry, responses ?? [])} ${entry.place} ${entry.whole}`;
    for (const home of this.homesOf(entry, {
      id,
      place: entry.place,
      problem: entry.problem,
      key: problemKey(entry),
      responses,
    })) {
      const asked = home.asked ?? entry;
      if (entry.kind === "flag") keepLatest(this.flags, problemKey(asked), entry);
      else {
        const moved = { ...entry, ...asked, responses: home.responses ?? entry.responses };
        const [problem, pair] = [problemKey(moved), pairKey(moved, moved.responses)];
        keepLatest(this.preferences, pair, moved);
        this.pairsOfProblem.set(problem, (this.pairsOfProblem.get(problem) ?? new Set<string>()).add(pair));
      }
      for (const listener of this.listeners) listener(problemKey(asked));
    }
  }

  private takeStep(entry: StepEntry & Entry): void {
    const { version, kind, whole, place, problem, conversation, images, after, steps, results, ...opinion } =
      entry;
    const spelt = this.steps.nodeOf({ problem, conversation, images, after, steps, results });
    for (const { asked, step, reread } of this.homesOf(entry, {
      id: `${spelt.key} ${place} ${whole}`,
      place,
      node: spelt,
    })) {
      const node = asked ? this.steps.nodeIn(asked as Solution, step!) : spelt;
      node.opinions = withLatest(node.opinions, opinion);
      for (const each of [place, reread?.place]) if (each !== undefined) this.steps.notePlace(node, each);
      for (const listener of this.listeners) listener(lineageOf(node)[0].key);
    }
  }

  /** An empty home is the text that the line itself names. */
  private homesOf({ whole, conversation, images }: Entry, label: OldLabel): Home[] {
    (whole || conversation || images ? this.later : this.old).set(label.id, label);
    return this.homes.get(label.id) ?? [{}];
  }

  private isAtHome(label: OldLabel | undefined, { asked, step, responses }: Home): boolean {
    if (!label || !asked) return false;
    if (label.node)
      return (
        this.steps.pathOf({ ...asked, steps: (asked as Solution).steps.slice(0, step! + 1) })[step!] ===
        label.node
      );
    return pairKey(asked, responses ?? []) === pairKey({ problem: label.problem! }, label.responses ?? []);
  }

  private forget(): void {
    this.steps = new StepTree();
    this.old.clear();
    this.later.clear();
    this.flags.clear();
    this.answers.clear();
    this.preferences.clear();
    this.pairsOfProblem.clear();
    this.files = new Map();
    for (const listener of this.listeners) listener();
  }
}

export function pairKey(asked: Problem, responses: string[]): string {
  return fingerprint(...identityOf(asked), ...responses.map(normalText));
}

function keepLatest<T extends Authored>(opinions: Map<string, T[]>, key: string, opinion: T): void {
  opinions.set(key, withLatest(opinions.get(key) ?? [], opinion));
}
