import pLimit from "p-limit";
import { normalText } from "../datasets/split-by-problem";
import type { Solution } from "../solution/types";
import { fingerprint } from "../support/hash";
import {
  type Entry,
  type FlagEntry,
  LOG_VERSION,
  type PreferenceEntry,
  type Statement,
  type StepEntry,
} from "./entries";
import { LogFile, logPathOf, logPathsOf } from "./log-file";
import { withLatest } from "./opinions";
import { problemKey, stepKeys, StepTree } from "./step-tree";
import type { Author, Authored, StepMark } from "./types";

/** Up to here a line repeats all the text that it labels; beyond, repeating would grow with the square. */
const SELF_CONTAINED_CHARACTERS = 8000;

export type StepChange = StepMark & { step: number };

/** The labels of one source file: everything in its logs, and the way to add to them. */
export class LabelLog {
  steps = new StepTree();
  readonly flags = new Map<string, (FlagEntry & Authored)[]>();
  readonly preferences = new Map<string, (PreferenceEntry & Authored)[]>();
  /** Called with each entry that is read, and with none when the files were rewritten and all is read again. */
  readonly listeners = new Set<(entry?: Entry) => void>();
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

  /** Resolves once the labels are on the disk. */
  labelSteps(solution: Solution, changes: StepChange[], author: Author, place?: string): Promise<void> {
    return this.write(author, () => {
      const inOrder = changes.toSorted((a, b) => a.step - b.step);
      const keys = stepKeys(solution);
      let logged = this.steps.pathOf(solution).length;
      return inOrder.map(({ step, ...mark }): StepEntry => {
        if (solution.steps[step] === undefined) throw new RangeError(`There is no step ${step + 1}.`);
        const steps = solution.steps.slice(0, step + 1);
        const from = Math.min(logged, step);
        logged = Math.max(logged, step + 1);
        const isLong =
          from > 0 && steps.reduce((size, text) => size + text.length, 0) > SELF_CONTAINED_CHARACTERS;
        const text = isLong
          ? { after: keys[from - 1], steps: steps.slice(from) }
          : { problem: solution.problem, steps };
        return { kind: "step", ...mark, place, ...text };
      });
    });
  }

  /** Flags a problem, or gives a verdict on a pair. */
  state(statement: FlagEntry | PreferenceEntry, author: Author): Promise<void> {
    return this.write(author, () => [statement]);
  }

  private async write({ labeller, origin }: Author, statements: () => Statement[]): Promise<void> {
    await this.refresh();
    await this.inTurn(async () => {
      // Later than all that was read, so a new label wins even where another machine's clock runs ahead.
      const time = new Date(Math.max(Date.now(), (Date.parse(this.latestTime) || 0) + 1)).toISOString();
      const entries = statements().map((statement): Entry => ({
        version: LOG_VERSION,
        time,
        labeller,
        origin,
        ...statement,
      }));
      if (entries.length > 0) await this.files.get(this.path)!.append(entries);
      await this.read(this.path);
    });
  }

  private async read(path: string): Promise<void> {
    if (!this.files.has(path)) this.files.set(path, new LogFile(path));
    for await (const entries of this.files.get(path)!.newEntries()) {
      for (const entry of entries) this.take(entry);
    }
  }

  private take(entry: Entry): void {
    if (entry.time > this.latestTime) this.latestTime = entry.time;
    if (entry.kind === "step") this.steps.add(entry);
    else if (entry.kind === "flag") keepLatest(this.flags, problemKey(entry.problem), entry);
    else keepLatest(this.preferences, pairKey(entry.problem, entry.responses), entry);
    for (const listener of this.listeners) listener(entry);
  }

  private forget(): void {
    this.steps = new StepTree();
    this.flags.clear();
    this.preferences.clear();
    this.files = new Map();
    for (const listener of this.listeners) listener();
  }
}

export function pairKey(problem: string, responses: string[]): string {
  return fingerprint(...[problem, ...responses].map(normalText));
}

function keepLatest<T extends Authored>(opinions: Map<string, T[]>, key: string, opinion: T): void {
  opinions.set(key, withLatest(opinions.get(key) ?? [], opinion));
}
