import { setTimeout as sleep } from "node:timers/promises";
import { rolesOf } from "../../datasets/reading-words";
import { contentKey } from "../../datasets/run";
import type { Row } from "../../datasets/types";
import { agreementOf } from "../../labels/agreement";
import type { LabelLog } from "../../labels/log";
import type { Agreement } from "../../labels/types";
import { ratingOf, type ScoreLine } from "../../scoring/score-dataset";
import { isCancellation, messageOf } from "../../support/errors";
import type { Job } from "../../support/job";
import { count } from "../../support/words";
import { groupAround } from "../groups/group-view";
import type { GroupView } from "../groups/types";
import { currentLog } from "../open-logs";
import type { Bench } from "../protocol";
import { groupRows } from "./field-groups";
import { fieldOf, fieldsIn, titleOf } from "./field-values";
import { orderRows } from "./ordering";
import { isNarrowed } from "./query";
import { rowLabels } from "./row-labels";
import { summariseRow } from "./row-summary";
import { latestScoreFile, ScoreTable } from "./score-table";
import { Snapshot, stateOf } from "./snapshot";
import { tallyRows } from "./tally";
import type { Page, Query, RowDetail, WorkbenchStatus } from "./types";

const POLL_MS = 400;
const REPORT_MS = 100;

/** An open dataset: its rows, their scores and their labels, each followed as it changes on disk. */
export class Workbench {
  private snapshot!: Snapshot;
  private scores?: ScoreTable;
  private generation = 0;
  private warning?: string;
  private agreement?: Agreement;
  /** Rises with new rows and scores, but not with labels: a row must not leave the list under the labeller's hands. */
  private growth = 0;
  private order?: {
    key: string;
    growth: number;
    rows: Uint32Array;
    groups: Page["groups"];
    keepUntil: number;
  };
  private hasNews = true;
  private readonly watchers = new Set<(status: WorkbenchStatus) => void>();
  private readonly controller = new AbortController();
  private loops: Promise<void>[] = [];

  private constructor(
    private readonly bench: Bench,
    private readonly log: LabelLog,
  ) {}

  static async open(bench: Bench): Promise<Workbench> {
    const workbench = new Workbench(bench, await currentLog(bench.path));
    workbench.snapshot = await Snapshot.open(bench, workbench.log, workbench.grew);
    workbench.log.listeners.add(workbench.labelsChanged);
    workbench.loops = [
      workbench.repeat(POLL_MS, () => workbench.followFiles()),
      workbench.repeat(POLL_MS, (job) => workbench.followScores(job)),
      workbench.repeat(REPORT_MS, (job) => workbench.report(job)),
    ];
    return workbench;
  }

  watch(watcher: (status: WorkbenchStatus) => void): () => void {
    this.watchers.add(watcher);
    watcher(this.status());
    return () => this.watchers.delete(watcher);
  }

  async page({
    query,
    from,
    count,
    selected,
  }: {
    query: Query;
    from: number;
    count: number;
    selected: number | null;
  }): Promise<Page> {
    const { index, isRead, survey } = this.snapshot;
    const order = this.ordered(query);
    const shown = query.byField?.name;
    const rows = await Promise.all(
      Array.from(order.subarray(from, from + count), async (number) => {
        const row = await index.read(number);
        const labels = "example" in row ? rowLabels(row.example, this.log, this.bench.labeller) : undefined;
        const value = shown === undefined || "error" in row ? undefined : fieldOf(row.example, shown);
        const field = value === undefined ? undefined : `${shown} = ${titleOf(value)}`;
        return { ...summariseRow(row, await this.scoreLines(row), labels, survey.openings), field };
      }),
    );
    const isPartial =
      (isNarrowed(query) ? !isRead : !index.isComplete) ||
      this.snapshot.searchFor(query.search)?.isDone === false ||
      (query.hunts ?? []).some((hunt) => !this.snapshot.huntFor(hunt).isDone) ||
      fieldsIn(query).some((name) => !this.snapshot.valuesOf(name).isDone);
    return {
      from,
      rows,
      total: order.length,
      selected,
      selectedAt: selected === null ? -1 : order.indexOf(selected),
      isPartial,
      groups: this.order!.groups,
    };
  }

  async detail(number: number): Promise<RowDetail> {
    const { index } = this.snapshot;
    while (number >= index.size && !this.snapshot.isRead && !index.isComplete) await sleep(20);
    const row = await index.read(number);
    const [line, place] = [index.lineOf(number), index.placeOf(number)];
    if ("error" in row) return { ...row, line, place };
    const lines = await this.scoreLines(row);
    const ratings = row.example.attempts.map((_, attempt) => {
      const stored = lines.find((each) => (each.attempt ?? 0) === attempt);
      return stored && !("error" in stored) ? ratingOf(stored) : null;
    });
    return { ...row, line, place, ratings };
  }

  group(row: number, job: Job): Promise<GroupView | null> {
    const { log, bench, snapshot } = this;
    const source = {
      rows: snapshot.survey.groupOf(row),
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

  /** A 1 at each row that passes the query, once the whole file has been looked at. */
  async allRowsMatching(query: Query, job: Job): Promise<Uint8Array> {
    job.onProgress?.({ message: "Applying the filter", done: 0, total: null });
    const fields = fieldsIn(query).map((name) => this.snapshot.valuesOf(name).done);
    const hunts = (query.hunts ?? []).map((hunt) => this.snapshot.huntFor(hunt).done);
    await Promise.all([this.snapshot.read, this.snapshot.searchFor(query.search)?.done, ...fields, ...hunts]);
    const matches = new Uint8Array(this.snapshot.index.size);
    for (const row of this.ordered(query, true)) matches[row] = 1;
    return matches;
  }

  async close(): Promise<void> {
    this.controller.abort();
    this.log.listeners.delete(this.labelsChanged);
    await Promise.all(this.loops);
    await this.snapshot.close();
  }

  private ordered(query: Query, mustBeCurrent = false): Uint32Array {
    const { index, survey, valuesOf, huntFor } = this.snapshot;
    const { sort, filters, search, scoreRange, byField, where, groupBy, hunts, step } = query;
    const key = JSON.stringify([
      this.generation,
      sort,
      filters,
      search,
      scoreRange,
      byField,
      where,
      groupBy,
      hunts,
      step,
    ]);
    const started = performance.now();
    if (this.order?.key === key && this.order.growth === this.growth) return this.order.rows;
    if (this.order?.key === key && started < this.order.keepUntil && !mustBeCurrent) {
      this.hasNews = true;
      return this.order.rows;
    }
    const all = {
      count: index.size,
      survey,
      scores: this.scores,
      found: this.snapshot.searchFor(search)?.has,
      valuesOf,
      huntFor,
    };
    const rows = orderRows(all, query);
    const groups = groupBy === undefined ? undefined : groupRows(all, query, groupBy);
    // While rows and scores stream in, sorting takes at most a tenth of the time.
    this.order = {
      key,
      growth: this.growth,
      rows,
      groups,
      keepUntil: started + (performance.now() - started) * 10,
    };
    return rows;
  }

  private async scoreLines(row: Row): Promise<ScoreLine[]> {
    return ("example" in row && (await this.scores?.linesOf(contentKey(row.example)))) || [];
  }

  private status(): WorkbenchStatus {
    const { index, survey, failure } = this.snapshot;
    const { damagedLines, path } = this.log;
    const damage =
      damagedLines > 0
        ? `${count(damagedLines, "line")} of ${path} cannot be read; all other labels are safe.`
        : undefined;
    return {
      format: index.dataset.format,
      reading: index.dataset.reading,
      roles: rolesOf(index.dataset.reading),
      rows: index.size,
      isIndexed: index.isComplete,
      surveyed: survey.size,
      hasGroups: survey.hasGroups,
      model: this.scores?.model ?? null,
      ...tallyRows(survey, this.scores),
      agreement: (this.agreement ??= agreementOf(this.log)),
      review: survey.review.tally,
      generation: this.generation,
      warning: this.warning ?? failure ?? damage,
    };
  }

  private readonly grew = (): void => {
    this.growth++;
    this.hasNews = true;
  };

  private readonly labelsChanged = (problem?: string): void => {
    this.snapshot.survey.invalidate(problem);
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
    const [old, fresh] = [this.snapshot, await Snapshot.open(this.bench, this.log, this.grew)];
    this.snapshot = fresh;
    this.generation++;
    this.warning = undefined;
    await old.close();
    // A file that is still being written would otherwise be started over before it is ever read through.
    await Promise.race([fresh.read, sleep(10_000, undefined, { signal: this.controller.signal })]);
  }

  private async followScores(job: Job): Promise<void> {
    const path = await latestScoreFile(this.bench.path);
    if (path !== this.scores?.path || (await this.scores?.wasRewritten())) {
      this.scores = path ? new ScoreTable(path) : undefined;
      this.grew();
    }
    await this.scores?.readMore(job, this.grew);
  }

  private async report(job: Job): Promise<void> {
    const { survey } = this.snapshot;
    const { judged } = survey.review.tally;
    if (!(await survey.catchUp(job)) && !this.hasNews) return;
    // Like scores, a judge's labels come in by themselves and change the order.
    if (survey.review.tally.judged !== judged) this.growth++;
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
