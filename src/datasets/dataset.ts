import { basename } from "node:path";
import { causeOf } from "../support/errors";
import { checkpoint, type Job, pacer } from "../support/job";
import type { Container, DatasetFile, RawRecord } from "./containers/container";
import { parseRecord } from "./containers/parse-record";
import { placeOf } from "./containers/sample";
import { oneLine } from "./file-names";
import { addNonFiniteFields } from "./non-finite";
import { summaryOf } from "./reading-words";
import { applyRewards } from "./rewards/apply";
import type { RewardScheme } from "./rewards/types";
import { RowError } from "./row-error";
import type { Example, Reading, ReadOptions, Row } from "./types";

/** The field that says which of a folder's files a row is in. */
export const FILE_FIELD = "file";

/** A file or folder of rows. It holds nothing in memory and no handle: each pass streams from the start. */
export class Dataset {
  /** By run; a dataset with one run has it under `undefined`. */
  readonly rewards = new Map<string | undefined, RewardScheme>();
  private rowCount?: number;
  private hasWarned = false;

  constructor(
    readonly path: string,
    readonly container: Container,
    private readonly exampleOf: (value: unknown, record: RawRecord) => Example,
    readonly reading: Reading,
    /** A solution file rather than a table of rows. */
    readonly isDocument: boolean,
    /** What it was opened with, the saved choice included. */
    readonly options: ReadOptions = {},
  ) {}

  get format(): string {
    return this.reading.shape;
  }

  /** A folder's files, or the one file. */
  get files(): DatasetFile[] {
    const { container, path } = this;
    return container.files ?? [{ path, name: basename(path), batches: () => container.batches() }];
  }

  /** The rows that `options.only` keeps. Unreadable ones stay, to be reported. */
  rows(job: Job): AsyncIterable<Row> {
    return this.options.only ? this.narrowedRows(job) : this.allRows(job);
  }

  /** The row with only its selected samples; undefined if it has none. A pair is kept whole. */
  narrow(entry: Row): Row | undefined {
    const { only } = this.options;
    if (!only || "error" in entry) return entry;
    const { row, example } = entry;
    if (example.attempts.length === 0) return only(row, 0, this.path) ? entry : undefined;
    const kept = example.attempts.flatMap((attempt, place) =>
      only(row, place, this.path) ? { ...attempt, place } : [],
    );
    if (kept.length === 0) return undefined;
    if (kept.length === example.attempts.length || example.kind === "preference") return entry;
    return { row, example: { ...example, attempts: kept } };
  }

  /** Tells the job how the file is read, and of any warnings. */
  announce(job: Job): void {
    // Of a solution file, or of problems alone, there is nothing to tell.
    if (this.reading.fields.response ?? this.reading.fields.samples)
      job.onRead?.(`${oneLine(basename(this.path))} ${summaryOf(this.reading)}`);
    if (job.onNotice && !this.hasWarned) {
      this.hasWarned = true;
      for (const warning of this.reading.warnings)
        job.onNotice(`${oneLine(basename(this.path))}: ${warning}`);
    }
  }

  async *allRows(job: Job): AsyncIterable<Row> {
    this.announce(job);
    let row = 0;
    const pace = pacer(job);
    for await (const batch of this.container.batches()) {
      for (const record of batch) {
        await pace();
        yield this.toRow(record, row++);
      }
    }
    this.rowCount = row;
  }

  /** Quick, since nothing is parsed. */
  async countRows(job: Job): Promise<number> {
    if (this.rowCount !== undefined) return this.rowCount;
    let rows = 0;
    for await (const batch of this.container.batches()) {
      rows += batch.length;
      await checkpoint(job);
    }
    return (this.rowCount = rows);
  }

  private async *narrowedRows(job: Job): AsyncIterable<Row> {
    for await (const entry of this.allRows(job)) {
      const kept = this.narrow(entry);
      if (kept) yield kept;
    }
  }

  /** Whatever goes wrong with a row, foreseen or not, is that row's error alone. */
  toRow(record: RawRecord, row: number): Row {
    const { fields, sharesLines } = record.part ?? this.container;
    try {
      const example = this.exampleOf(parseRecord(record), record);
      addNonFiniteFields(example, record);
      const file = record.part && this.reading.files! > 1 ? { [FILE_FIELD]: record.part.name } : undefined;
      if (fields ?? file) example.fields = { ...file, ...fields, ...example.fields };
      if (record.part?.run !== undefined) example.runName = record.part.run;
      const scheme = this.rewards.get(record.part?.run);
      if (scheme) applyRewards(example, scheme);
      return { row, example };
    } catch (error) {
      const cause =
        error instanceof RowError ? error.message : `Misstep failed on this row (${causeOf(error)})`;
      return {
        row,
        error: `${placeOf(this.container, record)}${sharesLines ? `, item ${row + 1}` : ""}: ${cause}`,
      };
    }
  }
}
