import type { RawRecord } from "../datasets/containers/container";
import { stampOf } from "../datasets/containers/folder";
import type { Dataset } from "../datasets/open";
import { type DatasetState, type Kept, keptFiles, stateOf } from "../datasets/state";
import { defaultLabeller } from "../labels/labeller";
import { LabelLog } from "../labels/log";
import { logPathsOf } from "../labels/log-file";
import { placeOldLabels } from "../labels/old-labels";
import { asNumberKey } from "../support/hash";
import { type Job, pacer } from "../support/job";
import { CarryOver, type FileRange, fileRanges } from "./carry-over";
import { Catalogue } from "./catalogue";
import { rowValues, runPass } from "./pass";
import type { LabelSource } from "./row-context";
import { Sidecars } from "./sidecars";
import type { Column, ComputedColumn, SampleColumn, SidecarColumn, Value, Values } from "./types";
import { Vector } from "./vector";
import { loadVector, saveVector } from "./vector-cache";

/** Every table has these. */
const PLACES = ["row", "sample", "part", "unreadable", "read_error"];
const EMPTY = new Vector();

export interface TableOptions extends Partial<LabelSource> {
  /** Called as values arrive or change. */
  onChange?(): void;
  /** With this, `refreshLabels` follows the label log, and reads again only the rows that a new label is about. */
  readRecord?(row: number): Promise<RawRecord>;
  /** The dataset is being watched, so that this table may be given as `earlier` to the next. */
  isFollowed?: boolean;
  /** The table of an earlier state of the same dataset. What it knows of unchanged rows is not read again. */
  earlier?: SampleTable;
}

/**
 * The columns of one state of a dataset, with one entry for each sample. A row that cannot be read has one entry too.
 * A column is filled when it is asked for: from the cache, or else with the other missing ones in one pass.
 */
export class SampleTable {
  readonly sidecars: Sidecars;
  /** Rises whenever a value arrives or changes. */
  version = 0;
  private readonly vectors = new Map<string, Vector>();
  private readonly fillings = new Map<string, Promise<void>>();
  private readonly computed = new Map<string, { version: number; values: Values }>();
  /** For each sidecar column, the state of the file that its values are from. */
  private readonly joined = new Map<string, string>();
  /** For each file, what is unchanged since the earlier table. */
  kept: Kept[] = [];
  private carried?: CarryOver;
  private ranges?: (FileRange | undefined)[];
  private labels?: Promise<LabelSource>;
  private staleProblems: Set<number> | "all" = new Set();

  private constructor(
    readonly dataset: Dataset,
    readonly catalogue: Catalogue,
    readonly state: DatasetState,
    private readonly options: Omit<TableOptions, "earlier">,
  ) {
    this.sidecars = new Sidecars(dataset.path, catalogue);
    if (options.readRecord) options.log?.listeners.add(this.noteStale);
  }

  static async open(dataset: Dataset, { earlier, ...options }: TableOptions = {}): Promise<SampleTable> {
    const state = await stateOf(dataset, options.isFollowed);
    const table = new SampleTable(dataset, await Catalogue.of(dataset), state, options);
    if (!earlier?.values("row").isComplete) return table;
    // Labels hold only where the earlier table followed the same log.
    const keepsLabels = options.readRecord && options.log === earlier.options.log;
    const holds = ([name, { isComplete }]: [string, Vector]): boolean =>
      isComplete &&
      !earlier.joined.has(name) &&
      (earlier.catalogue.get(name).source !== "labels" || !!keepsLabels);
    table.kept = await keptFiles(earlier.state, state);
    table.carried = new CarryOver(new Map([...earlier.vectors].filter(holds)), table.kept);
    const stale = earlier.staleProblems;
    if (keepsLabels) table.staleProblems = stale === "all" ? stale : new Set(stale);
    return table;
  }

  /** The rows and samples of each file, once any column is filled. */
  get fileRanges(): (FileRange | undefined)[] {
    return (this.ranges ??= fileRanges(this.values("part"), this.values("row")));
  }

  /** The number of samples that are known so far. */
  get size(): number {
    return this.values("row").length;
  }

  /** What there is so far of a column. */
  values(name: string): Values {
    const column = this.catalogue.get(name);
    return "inputs" in column ? this.computedValues(column) : (this.vectors.get(column.name) ?? EMPTY);
  }

  /** The indices of a row's samples: from the first up to, but not including, the second. */
  samplesOf(row: number): [from: number, to: number] {
    const rows = this.values("row");
    const firstFrom = (wanted: number): number => {
      let [low, high] = [0, rows.length];
      while (low < high) {
        const middle = (low + high) >>> 1;
        if ((rows.get(middle) as number) < wanted) low = middle + 1;
        else high = middle;
      }
      return low;
    };
    return [firstFrom(row), firstFrom(row + 1)];
  }

  /** Resolves once these columns are complete. If it fails or is cancelled, a later call starts them again. */
  async fill(names: string[], job: Job): Promise<void> {
    const wanted = await this.storedBehind([...PLACES, ...names]);
    const isSidecar = (column: Column): column is SidecarColumn => "sidecar" in column;
    const missing = wanted.filter((column) => !isSidecar(column) && !this.fillings.has(column.name));
    if (missing.length > 0) {
      const filling = this.derive(missing as SampleColumn[], job);
      for (const { name } of missing) this.fillings.set(name, filling);
      filling.catch(() => missing.forEach(({ name }) => this.fillings.delete(name)));
    }
    for (const { name } of wanted) {
      // The pass that another caller began may be cancelled without this one being so.
      const isAbandoned = (error: Error): boolean => error.name === "AbortError" && !job.signal?.aborted;
      const failure = await this.fillings.get(name)?.catch((error) => error);
      if (failure && isAbandoned(failure)) return this.fill(names, job);
      if (failure) throw failure;
    }
    for (const column of wanted.filter(isSidecar))
      if (!this.joined.has(column.name)) await this.join(column, job);
  }

  /** Frees a complete column that is no longer needed, such as an old search. */
  forget(name: string): void {
    if (!this.vectors.get(name)?.isComplete || PLACES.includes(name)) return;
    for (const held of [this.vectors, this.fillings, this.joined]) held.delete(name);
  }

  /** Brings the filled columns up to date with the result files. True if one had changed. */
  async refreshSidecars(job: Job): Promise<boolean> {
    await this.catalogue.findSidecars();
    let sidecars = false;
    for (const [name, stamp] of this.joined) {
      const column = this.catalogue.get(name) as SidecarColumn;
      if (stamp === (await this.sidecars.stampOf(column.sidecar))) continue;
      await this.join(column, job);
      sidecars = true;
    }
    return sidecars;
  }

  /** For each sample of one row, its value in each column. Columns that the row alone decides need not be filled. */
  async valuesInRow(record: RawRecord, row: number, names: string[]): Promise<Value[][]> {
    const columns = names.map((name) => this.catalogue.get(name));
    const own = columns.filter(
      (column): column is SampleColumn => "of" in column && !this.values(column.name).isComplete,
    );
    const [from] = this.samplesOf(row);
    return rowValues(this.dataset, record, row, own, await this.labelsFor(own, {})).map((values, sample) =>
      columns.map((column) => {
        const [at, held] = [own.indexOf(column as SampleColumn), this.values(column.name)];
        return at >= 0 ? values[at] : from + sample < held.length ? held.get(from + sample) : null;
      }),
    );
  }

  close(): void {
    this.options.log?.listeners.delete(this.noteStale);
  }

  /** The columns that hold values of their own, and that these need. */
  private async storedBehind(names: string[]): Promise<Column[]> {
    const found = new Map<string, Column>();
    const visit = async (name: string): Promise<void> => {
      const column = this.catalogue.get(name);
      if ("inputs" in column) for (const input of column.inputs) await visit(input);
      else found.set(column.name, column);
      if ("sidecar" in column && (await this.sidecars.exists(column.sidecar))) await visit("content_key");
      if (column.source === "labels" && this.options.readRecord)
        found.set("label_key", this.catalogue.get("label_key"));
    };
    for (const name of names) await visit(name);
    return [...found.values()];
  }

  private async derive(wanted: SampleColumn[], job: Job): Promise<void> {
    const logs = wanted.some(({ source }) => source === "labels") ? await this.stateOfLogs() : "";
    const keyOf = ({ name, source }: Column): string[] => [
      this.state.stamp,
      name,
      source === "labels" ? logs : "",
    ];
    const columns: SampleColumn[] = [];
    for (const column of wanted) {
      const cached =
        column.isLong || this.carried?.has(column.name) ? undefined : await loadVector(keyOf(column));
      this.vectors.set(column.name, cached ?? new Vector());
      if (!cached) columns.push(column);
    }
    this.changed();
    const unknown = columns.filter(({ name }) => !this.carried?.has(name));
    await this.read(
      columns.filter((column) => !unknown.includes(column)),
      job,
      this.carried,
    );
    await this.read(unknown, job);
    // A run that is being written has changed again before its columns are next wanted.
    if (this.carried || unknown.length === 0) return;
    if (
      (await stateOf(this.dataset)).stamp !== this.state.stamp ||
      (logs && logs !== (await this.stateOfLogs()))
    )
      return;
    await Promise.all(
      unknown.map((column) => column.isLong ?? saveVector(keyOf(column), this.vectors.get(column.name)!)),
    );
  }

  private async read(columns: SampleColumn[], job: Job, carried?: CarryOver): Promise<void> {
    if (columns.length === 0) return;
    const vectors = columns.map(({ name }) => this.vectors.get(name)!);
    const part = columns.findIndex(({ name }) => name === "part");
    // A file that has grown since the first pass must not give later columns more samples.
    const sizes = this.values("part").isComplete ? this.fileRanges.map((range) => range?.rows) : undefined;
    let file = 0;
    const atFile = (at: number, row: number): { rows: number; isWhole: boolean } | undefined => {
      file = at;
      const known = carried?.ranges[at];
      if (known) columns.forEach(({ name }, column) => carried!.copy(at, row, name, vectors[column]));
      return known;
    };
    const take = (_row: number, samples: Value[][]): void => {
      for (const values of samples) {
        if (part >= 0) values[part] = file;
        for (let at = 0; at < values.length; at++) vectors[at].set(vectors[at].length, values[at]);
      }
      this.changed();
    };
    const rows = sizes && this.size > 0 ? (this.values("row").get(this.size - 1) as number) + 1 : undefined;
    await runPass(
      this.dataset,
      { columns, labels: await this.labelsFor(columns, job), atFile, sizes, rows, take },
      job,
    );
    for (const vector of vectors) vector.complete();
    this.changed();
  }

  private async join(column: SidecarColumn, job: Job): Promise<void> {
    const { name, sidecar } = column;
    const stamp = await this.sidecars.stampOf(sidecar);
    const key = [this.state.stamp, name, stamp];
    // A file that is being followed changes too often to be worth caching.
    const isFirst = !this.joined.has(name);
    let vector = isFirst ? await loadVector(key) : undefined;
    if (!vector) {
      if (await this.sidecars.exists(sidecar)) await this.fill(["content_key"], job);
      const [contents, samples] = [this.values("content_key"), this.values("sample")];
      const index = contents.isComplete ? await this.sidecars.update(sidecar, job) : undefined;
      vector = new Vector();
      for (let at = 0; at < samples.length; at++) {
        const content = contents.get(at) as number | null;
        vector.set(
          at,
          index && content !== null ? index.valueOf(name, content, samples.get(at) as number) : null,
        );
      }
      vector.complete();
      if (isFirst && index && stamp === (await this.sidecars.stampOf(sidecar))) await saveVector(key, vector);
    }
    this.vectors.set(name, vector);
    this.joined.set(name, stamp);
    this.changed();
  }

  private computedValues({ name, inputs, needsAll, compute }: ComputedColumn): Values {
    const known = this.computed.get(name);
    const given = inputs.map((input) => this.values(input));
    const isComplete = given.every((input) => input.isComplete);
    if (needsAll && !isComplete) return EMPTY;
    // Whole-file statistics are worked out once, unless they read what can still change.
    const isSettled =
      needsAll && inputs.every((input) => /file|derived/.test(this.catalogue.get(input).source));
    if (known && (isSettled || known.version === this.version)) return known.values;
    const values = {
      length: Math.min(...given.map(({ length }) => length)),
      isComplete,
      get: compute(given),
    };
    this.computed.set(name, { version: this.version, values });
    return values;
  }

  /** Reads again the rows that new labels are about. True if there were any. */
  async refreshLabels(job: Job): Promise<boolean> {
    const stale = this.staleProblems;
    const columns = [...this.vectors.keys()]
      .map((name) => this.catalogue.get(name) as SampleColumn)
      .filter(({ source }) => source === "labels");
    if (stale !== "all" && stale.size === 0) return false;
    // What is still to be carried over from an earlier table has the labels of then.
    if (this.carried && !this.values("label_key").isComplete) return false;
    this.staleProblems = new Set();
    this.carried?.drop(
      (name) =>
        !this.vectors.has(name) && this.catalogue.has(name) && this.catalogue.get(name).source === "labels",
    );
    if (columns.length === 0) return false;
    const [keys, rows, labels] = [
      this.values("label_key"),
      this.values("row"),
      await this.labelsFor(columns, job),
    ];
    const pace = pacer(job);
    // What a pass has not reached yet, it will read with the new labels.
    const reached = Math.min(keys.length, rows.length);
    for (let at = 0; at < reached; at++) {
      if (stale !== "all" && !stale.has(keys.get(at) as number)) continue;
      const row = rows.get(at) as number;
      const samples = rowValues(this.dataset, await this.options.readRecord!(row), row, columns, labels);
      columns.forEach(({ name }, column) => {
        const vector = this.vectors.get(name);
        if (vector && at < vector.length)
          samples.forEach((values, sample) => vector.set(at + sample, values[column]));
      });
      at += samples.length - 1;
      await pace();
    }
    this.changed();
    return true;
  }

  private labelsFor(columns: Column[], job: Job): Promise<LabelSource> | undefined {
    if (!columns.some(({ source }) => source === "labels")) return undefined;
    const { dataset, options } = this;
    return (this.labels ??= (async () => {
      const log = options.log ?? (await LabelLog.open(dataset.path));
      const rows = (): ReturnType<Dataset["allRows"]> => dataset.allRows({});
      await placeOldLabels(log, rows, dataset.isDocument && dataset.path, { onNotice: job.onNotice });
      return { log, labeller: options.labeller ?? (await defaultLabeller()) };
    })());
  }

  private async stateOfLogs(): Promise<string> {
    const stamps = await Promise.all((await logPathsOf(this.dataset.path)).map(stampOf));
    // An open log must hold all that is on disk under this stamp.
    await this.options.log?.refresh();
    return JSON.stringify([this.options.labeller ?? (await defaultLabeller()), stamps]);
  }

  private readonly noteStale = (problem?: string): void => {
    if (problem === undefined) this.staleProblems = "all";
    else if (this.staleProblems !== "all") this.staleProblems.add(asNumberKey(problem));
  };

  private changed(): void {
    this.version++;
    this.options.onChange?.();
  }
}
