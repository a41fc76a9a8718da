import { setTimeout as sleep } from "node:timers/promises";
import { LATEST_SCORES } from "../../columns/definitions/sidecars";
import { SampleTable } from "../../columns/table";
import { stampOf } from "../../datasets/containers/folder";
import { openDataset } from "../../datasets/open";
import { RowIndex } from "../../datasets/row-index";
import { contentKey } from "../../datasets/run";
import type { Example } from "../../datasets/types";
import type { LabelLog } from "../../labels/log";
import type { ScoreLine } from "../../scoring/score-dataset";
import { companionPath } from "../../support/companions";
import { isCancellation, messageOf } from "../../support/errors";
import type { KeptRows } from "./types";
import type { Bench } from "../protocol";
import { EntryReader } from "./entries";
import { Fills } from "./fills";
import { Suitable } from "./suitable";
import { TALLIED, tally, type Tally } from "./tally";

/** Changes when the data does, or the choice of fields that is saved beside it. */
export async function stateOf(path: string): Promise<string> {
  return `${await stampOf(path)} ${await stampOf(companionPath(path, "fields"))}`;
}

/** One state of a file on disk, with all that is worked out from it in the background. */
export class Snapshot {
  readonly fills: Fills;
  readonly entries: EntryReader;
  readonly suitable: Suitable;
  /** Resolves when the index and the tallied columns are complete, or have failed. */
  readonly read: Promise<void>;
  isRead = false;
  failure?: string;
  private tallied?: { version: number; counts: Tally };
  private readonly controller = new AbortController();
  private readonly job = { signal: this.controller.signal };

  private constructor(
    readonly stamp: string,
    readonly index: RowIndex,
    readonly table: SampleTable,
    private readonly onNews: () => void,
  ) {
    const indexed = index.build(this.job, onNews);
    this.read = indexed
      .then(() => table.fill(TALLIED, this.job))
      .catch((error) => this.ended(error))
      .then(() => {
        this.isRead = true;
        onNews();
      });
    // The first pass also finds the samples' places, so it must not be one that a view can call off.
    const begun = (async () => {
      while (!this.isRead && table.size === 0) await sleep(10);
    })();
    this.fills = new Fills(table, begun, this.job, (error) => this.ended(error));
    this.entries = new EntryReader(index, table, (example) => this.scoreLines(example), onNews);
    this.suitable = new Suitable(table);
  }

  static async open(
    { path, read, labeller }: Bench,
    log: LabelLog,
    onNews: () => void,
    earlier?: Snapshot,
  ): Promise<Snapshot> {
    const stamp = await stateOf(path);
    const dataset = await openDataset(path, read);
    const table = await SampleTable.open(dataset, {
      log,
      labeller,
      onChange: onNews,
      isFollowed: true,
      earlier: earlier?.table,
      readRecord: (row) => index.record(row),
    });
    const index: RowIndex = await RowIndex.open(
      dataset,
      earlier && { index: earlier.index, kept: table.kept },
    );
    return new Snapshot(stamp, index, table, onNews);
  }

  tally(): Tally {
    const { version } = this.table;
    if (this.tallied?.version !== version) this.tallied = { version, counts: tally(this.table) };
    return this.tallied.counts;
  }

  /** The stretches of an earlier state's rows that are still there, and by how much their numbers have moved. */
  rowsKeptFrom({ index }: Snapshot): KeptRows[] {
    const stretches: KeptRows[] = [];
    for (const [file, kept] of this.table.kept.entries()) {
      if (!kept) continue;
      const [from, to] = [index.firstRowOf(kept.at), index.firstRowOf(kept.at + 1)];
      const [by, last] = [this.index.firstRowOf(file) - from, stretches.at(-1)];
      if (last?.to === from && last.by === by) last.to = to;
      else stretches.push({ from, to, by });
    }
    return stretches;
  }

  /** For each sample of a row, its line in the latest score file. */
  async scoreLines(example: Example): Promise<(ScoreLine | undefined)[]> {
    const scores = this.table.sidecars.indexOf(LATEST_SCORES);
    const key = scores && contentKey(example);
    return Promise.all(example.attempts.map((_, sample) => scores?.lineOf<ScoreLine>(key!, sample)));
  }

  /** The rows that hold samples of the same problem as this one, in the same run at the same training step. */
  groupOf(row: number): number[] {
    const [keys, rows] = [this.table.values("group_key"), this.table.values("row")];
    const key = keys.get(this.table.samplesOf(row)[0]);
    const found = new Set<number>();
    for (let index = 0; key !== null && index < Math.min(keys.length, rows.length); index++)
      if (keys.get(index) === key) found.add(rows.get(index) as number);
    return found.has(row) ? [...found] : [row];
  }

  async close(): Promise<void> {
    this.controller.abort();
    this.table.close();
    await this.read;
    await this.index.close();
  }

  private ended(error: unknown): void {
    if (error && !isCancellation(error))
      this.failure = `Only part of the file could be read: ${messageOf(error)}`;
    this.onNews();
  }
}
