import { setTimeout as sleep } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import pLimit from "p-limit";
import { LATEST_SCORES } from "../../columns/definitions/sidecars";
import { parseFilter } from "../../columns/filter";
import { selectSamples } from "../../columns/select";
import { distributionOf } from "../../columns/summary";
import { rolesOf } from "../../datasets/reading-words";
import { agreementOf } from "../../labels/agreement";
import type { LabelLog } from "../../labels/log";
import type { Agreement } from "../../labels/types";
import { Sample } from "../../samples/sample";
import { currentRating } from "../../scoring/score-dataset";
import { InputError, isCancellation, messageOf } from "../../support/errors";
import type { Job } from "../../support/job";
import { count } from "../../support/words";
import { groupAround } from "../groups/group-view";
import type { GroupView } from "../groups/types";
import { currentLog } from "../open-logs";
import type { Bench } from "../protocol";
import type { Changes } from "./listing";

import { offeredColumns } from "./query-filter";
import { Snapshot, stateOf } from "./snapshot";
import type { KeptRows, Overview, Page, PageRequest, Query, RowDetail, WorkbenchStatus } from "./types";
import { ViewState } from "./view-state";

const POLL_MS = 400;
const REPORT_MS = 100;

/** An open dataset: its rows, their scores and their labels, each followed as it changes on disk. */
export class Workbench {
  private snapshot!: Snapshot;
  private readonly views = new LRUCache<string, ViewState>({ max: 8 });
  private generation = 0;
  private keptRows: KeptRows[] = [];
  private readonly changes: Changes = { results: 0, labels: 0 };
  private judged = 0;
  private warning?: string;
  private agreement?: Agreement;
  private hasNews = true;
  private readonly watchers = new Set<(status: WorkbenchStatus) => void>();
  private readonly controller = new AbortController();
  private readonly inTurn = pLimit(1);
  private loops: Promise<void>[] = [];

  private constructor(
    private readonly bench: Bench,
    private readonly log: LabelLog,
  ) {}

  static async open(bench: Bench): Promise<Workbench> {
    const workbench = new Workbench(bench, await currentLog(bench.path));
    workbench.snapshot = await Snapshot.open(bench, workbench.log, workbench.noteNews);
    workbench.log.listeners.add(workbench.labelsChanged);
    workbench.loops = [
      workbench.repeat(POLL_MS, () => workbench.followFiles()),
      workbench.repeat(POLL_MS, (job) => workbench.followResults(job)),
      workbench.repeat(REPORT_MS, (job) => workbench.followLabels(job)),
      workbench.repeat(REPORT_MS, (job) => workbench.report(job)),
    ];
    return workbench;
  }

  watch(watcher: (status: WorkbenchStatus) => void): () => void {
    this.watchers.add(watcher);
    watcher(this.status());
    return () => this.watchers.delete(watcher);
  }

  page(request: PageRequest): Promise<Page> {
    return this.viewNamed(request.view).page(request, this.changes);
  }

  overview(view: string, query: Query, job: Job): Promise<Overview> {
    return this.viewNamed(view).overview(query, job);
  }

  /** A column's commonest values, as an expression writes them. */
  async commonValues(name: string): Promise<string[]> {
    const { table, fills } = this.snapshot;
    const { type, isLong } = table.catalogue.get(name);
    if (type === "boolean") return ["true", "false"];
    if (isLong) return [];
    await fills.want("completion", [name]);
    const { bars } = distributionOf(table, selectSamples(table), name);
    return bars.flatMap((bar) => ("value" in bar ? JSON.stringify(bar.value) : []));
  }

  isExpression(where: string): boolean {
    try {
      return Boolean(parseFilter(where, this.snapshot.table.catalogue));
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  }

  async detail(number: number): Promise<RowDetail> {
    const { snapshot } = this;
    const { index } = snapshot;
    while (number >= index.size && !snapshot.isRead && !index.isComplete) await sleep(20);
    const row = await index.read(number);
    const [line, place] = [index.lineOf(number), index.placeOf(number)];
    if ("error" in row) return { ...row, line, place };
    const lines = await snapshot.scoreLines(row.example);
    return {
      ...row,
      line,
      place,
      ratings: lines.map((stored, at) =>
        stored && !("error" in stored) ? currentRating(stored, new Sample(row.example, number, at)) : null,
      ),
    };
  }

  group(row: number, job: Job): Promise<GroupView | null> {
    const { log, bench, snapshot } = this;
    const source = {
      rows: snapshot.groupOf(row),
      detail: (each: number) => this.detail(each),
      log,
      labeller: bench.labeller,
    };
    return groupAround(row, source, job);
  }

  /** The row that a 1-based line of the file belongs to. */
  async rowAtLine(line: number, job: Job): Promise<number> {
    const { index } = this.snapshot;
    while (!index.isComplete && !this.snapshot.isRead) await sleep(20, undefined, { signal: job.signal });
    let row = 0;
    while (row + 1 < index.size && index.lineOf(row + 1) <= line) row++;
    return row;
  }

  /** Tells the samples that pass, once the whole file has been looked at with the labels as they stand now. */
  async samplesPassing(where: string, job: Job): Promise<(row: number, sample: number) => boolean> {
    const { table, read } = this.snapshot;
    job.onProgress?.({ message: "Applying the filter", done: 0, total: null });
    const filter = parseFilter(where, table.catalogue);
    await read;
    await table.fill(filter.columns, job);
    await this.log.refresh();
    await this.followLabels({ signal: this.controller.signal });
    const passes = new Uint8Array(table.size);
    for (const index of selectSamples(table, filter)) passes[index] = 1;
    return (row, sample) => passes[table.samplesOf(row)[0] + sample] === 1;
  }

  async close(): Promise<void> {
    this.controller.abort();
    this.log.listeners.delete(this.labelsChanged);
    await Promise.all(this.loops);
    await this.snapshot.close();
  }

  private viewNamed(name: string): ViewState {
    if (!this.views.has(name)) this.views.set(name, new ViewState(name, this.snapshot, this.noteNews));
    return this.views.get(name)!;
  }

  private status(): WorkbenchStatus {
    const { index, table, suitable, fills, failure, isRead } = this.snapshot;
    const { damagedLines, path } = this.log;
    const damage =
      damagedLines > 0
        ? `${count(damagedLines, "line")} of ${path} cannot be read; all other labels are safe.`
        : undefined;
    const counts = this.snapshot.tally();
    // Like scores, a judge's labels come in by themselves and change the order.
    if (counts.review.judged !== this.judged) this.changes.results++;
    this.judged = counts.review.judged;
    const rowsDone = isRead ? fills.rowsDone : counts.surveyed;
    return {
      ...counts,
      format: index.dataset.format,
      reading: index.dataset.reading,
      roles: rolesOf(index.dataset.reading),
      rows: index.size,
      isIndexed: index.isComplete,
      columns: offeredColumns(table),
      presets: suitable.presets(),
      model: table.sidecars.indexOf(LATEST_SCORES)?.model ?? null,
      hasScores: suitable.holdsForSome("score != null"),
      agreement: (this.agreement ??= agreementOf(this.log)),
      progress: rowsDone === null ? null : rowsDone / (index.size || 1),
      generation: this.generation,
      keptRows: this.keptRows,
      labelChanges: this.changes.labels,
      warning: this.warning ?? failure ?? damage,
    };
  }

  private readonly noteNews = (): void => {
    this.hasNews = true;
  };

  private readonly labelsChanged = (): void => {
    this.agreement = undefined;
  };

  private async followFiles(): Promise<void> {
    await this.log.refresh();
    const started = performance.now();
    if ((await stateOf(this.bench.path)) === this.snapshot.stamp) {
      // Watching a folder of thousands of files takes at most a twentieth of the time.
      const pause = (performance.now() - started) * 20 - POLL_MS;
      return sleep(Math.max(0, Math.min(pause, 5000)), undefined, { signal: this.controller.signal });
    }
    const old = this.snapshot;
    const fresh = await Snapshot.open(this.bench, this.log, this.noteNews, old);
    // Where rows were only added, the list keeps showing the old ones until the new ones are in, and so keeps its place.
    const isGrowing = fresh.table.kept.some(Boolean);
    if (isGrowing) await fresh.read;
    this.snapshot = fresh;
    this.keptRows = isGrowing ? fresh.rowsKeptFrom(old) : [];
    this.noteNews();
    this.views.clear();
    this.generation++;
    this.warning = undefined;
    await old.close();
    // A file that is still being written would otherwise be started over before it is ever read through.
    await Promise.race([fresh.read, sleep(10_000, undefined, { signal: this.controller.signal })]);
  }

  private async followResults(job: Job): Promise<void> {
    const { table, isRead } = this.snapshot;
    // An open row finds its rating here, whether or not the score columns are filled.
    const before = table.sidecars.indexOf(LATEST_SCORES);
    if (before !== (await table.sidecars.update(LATEST_SCORES, job))) this.noteNews();
    const started = performance.now();
    if (!isRead || !(await table.refreshSidecars(job))) return;
    this.changes.results++;
    await sleep(Math.min(3000, (performance.now() - started) * 3), undefined, job);
  }

  private async followLabels(job: Job): Promise<void> {
    if (await this.inTurn(() => this.snapshot.table.refreshLabels(job))) this.changes.labels++;
  }

  private async report(job: Job): Promise<void> {
    if (!this.hasNews) return;
    this.hasNews = false;
    const started = performance.now();
    const status = this.status();
    for (const watcher of this.watchers) watcher(status);
    await sleep((performance.now() - started) * 10, undefined, job);
  }

  private async repeat(interval: number, work: (job: Job) => Promise<void>): Promise<void> {
    const { signal } = this.controller;
    while (!signal.aborted) {
      await work({ signal }).catch((error) => {
        if (isCancellation(error) || this.warning === messageOf(error)) return;
        this.warning = messageOf(error);
        this.hasNews = true;
      });
      await sleep(interval, undefined, { signal }).catch(() => undefined);
    }
  }
}
