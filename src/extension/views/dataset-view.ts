import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import { saveReading } from "../../datasets/save-reading";
import type { ReadOptions } from "../../datasets/types";
import { EngineCrash } from "../../engine/client";
import type { SamplePlace } from "../../engine/groups/types";
import type { Bench } from "../../engine/protocol";
import type { Page, Query, WorkbenchStatus } from "../../engine/workbench/types";
import { InputError, isCancellation, messageOf } from "../../support/errors";
import type { Context } from "../context";
import { onSettingsChange } from "../settings";
import type { DatasetState, FromDataset, FromPanel, RowShown, ToDataset } from "../webview-protocol";
import { DatasetList } from "./dataset-list";
import { answerOnGroup } from "./group-requests";
import { latestOnly } from "./latest-only";
import { OpenRow } from "./open-row";
import { Outbox } from "./outbox";
import { ShownSubjects } from "./shown-subjects";
import { answerOnView } from "./view-requests";
import { connectWebview } from "./webview";

const RETRY_MS = 1500;

/** Connects one dataset webview to the engine. */
export class DatasetView {
  private readonly list: DatasetList;
  status?: WorkbenchStatus;
  openRow?: OpenRow;
  /** Resolves when the page can take messages. */
  readonly loaded: Promise<void>;
  private readonly post: (message: ToDataset) => void;
  readonly state = new Outbox<DatasetState>((change) => this.post({ type: "state", change }));
  private watching?: AbortController;
  private readonly subscription: vscode.Disposable;
  /** Rises with each wish to open a row, so that a slow answer cannot replace a later one. */
  private turn = 0;
  /** Until a row is picked or worked on, the first of the list is open, whichever that becomes as scores come in. */
  private followsTop = true;
  private previewed?: SamplePlace;
  private readonly shownSubjects = new ShownSubjects();
  private whenReadable: (() => void)[] = [];

  constructor(
    private readonly context: Context,
    readonly path: string,
    readonly panel: vscode.WebviewPanel,
    /** The progress of a scoring run that may have begun before the page loaded. */
    scoring: () => string | null,
  ) {
    this.list = new DatasetList(context, path, () => this.bench());
    let markLoaded: () => void;
    this.loaded = new Promise((resolve) => (markLoaded = resolve));
    this.post = connectWebview<ToDataset, FromDataset>(context, panel, "dataset", {
      ready: () => {
        this.post({ type: "query", change: this.list.layout, isRemembered: true });
        this.state.send({ scoring: scoring() });
        this.state.drawn();
        markLoaded();
        void this.watch();
      },
      receive: (message) => this.receive(message),
      target: () => vscode.Uri.file(path),
    });
    // A page that is hidden may have missed what it was to answer.
    panel.onDidChangeViewState(() => this.state.drawn());
    this.subscription = onSettingsChange(["splitBy", "labeller"], () => void this.watch());
  }

  async bench(): Promise<Bench> {
    return { ...this.context.source(this.path), labeller: await this.context.labeller() };
  }

  /** Resolves once there are rows, which may be only after the user has mapped the fields. */
  readable(): Promise<void> {
    return new Promise((resolve) => (this.status ? resolve() : this.whenReadable.push(resolve)));
  }

  /** What narrows the samples on show, if anything does. */
  async filter(): Promise<(Bench & { where: string }) | undefined> {
    const page = this.status && (await this.list.page());
    if (page?.error) throw new InputError(`The view's filter cannot be applied. ${page.error}`);
    return page?.where ? { ...(await this.bench()), where: page.where } : undefined;
  }

  /** Changes the filters or the order, for a link from elsewhere. */
  async changeQuery(change: Partial<Query>): Promise<void> {
    await this.loaded;
    this.post({ type: "query", change });
  }

  show(row: number, attempt = 0, step?: number): Promise<void> {
    this.followsTop = false;
    return this.load(row, attempt, step);
  }

  private async load(row: number, attempt = 0, step?: number): Promise<void> {
    this.post({ type: "row", ...(await this.open(row, attempt, step)) });
  }

  private shown(): RowShown {
    return { row: this.openRow?.view() ?? null };
  }

  private async open(row: number, attempt = 0, step?: number): Promise<RowShown> {
    const turn = ++this.turn;
    await this.readable();
    const detail = await this.context.files.call("readRow", { ...(await this.bench()), row });
    const open = new OpenRow(
      this.context,
      this.path,
      detail,
      attempt,
      () => open === this.openRow && this.post({ type: "row", row: open.view() }),
    );
    await open.load();
    if (turn !== this.turn) {
      open.subject?.dispose();
      return this.shown();
    }
    this.openRow?.subject?.dispose();
    this.openRow = open;
    this.shownSubjects.add(open.subject);
    this.sendPage();
    return { row: open.view(), step };
  }

  async mapFields(read = this.context.source(this.path).read): Promise<void> {
    const preview = await this.context.files.call("previewFields", { path: this.path, read });
    this.post({ type: "fields", preview, read: preview.read, isRequired: !this.status });
  }

  dispose(): void {
    this.watching?.abort();
    this.openRow?.subject?.dispose();
    this.subscription.dispose();
  }

  /** Holds the dataset open in the engine, and opens it again after a crash or once a broken file is mended. */
  private async watch(): Promise<void> {
    this.watching?.abort();
    const { signal } = (this.watching = new AbortController());
    while (!signal.aborted) {
      this.status = undefined;
      try {
        await this.context.files.call("watchDataset", await this.bench(), {
          signal,
          onUpdate: (status) => this.changed(status),
        });
      } catch (error) {
        if (isCancellation(error)) continue;
        if ((error as Error).name === "UnknownShapeError") return this.mapFields().catch(this.context.report);
        if (!(error instanceof EngineCrash)) this.state.send({ failure: messageOf(error) });
        await sleep(RETRY_MS);
      }
    }
  }

  private changed(status: WorkbenchStatus): void {
    const hasNewRows = status.generation !== this.status?.generation;
    const isNext = status.generation === (this.status?.generation ?? NaN) + 1;
    const hasNewLabels = status.labelChanges !== this.status?.labelChanges;
    this.status = status;
    this.state.send({ name: basename(this.path), status, failure: null });
    for (const resolve of this.whenReadable.splice(0)) resolve();
    if (hasNewRows) this.previewed = undefined;
    const open = this.openRow;
    const moved =
      open && isNext
        ? status.keptRows.find(({ from, to }) => from <= open.row && open.row < to)?.by
        : undefined;
    // A row that is where it was is not opened again, so that a growing run leaves the cursor alone.
    if (hasNewRows && open && moved !== 0)
      this.load(open.row + (moved ?? 0), open.attempt).catch(() => this.close());
    else if (hasNewLabels) void open?.subject?.loadLabels();
    this.sendPage();
  }

  private close(): void {
    this.turn++;
    this.openRow?.subject?.dispose();
    this.openRow = undefined;
    this.post({ type: "row", row: null });
  }

  /** Scrolling asks faster than pages come, so only the latest wish is served. */
  private readonly sendPage = latestOnly(async () => {
    const { query, window } = this.list;
    // A failure here also ends the watch, which reports it.
    const page = this.status && (await this.list.page(window, this.openRow).catch(() => undefined));
    if (!page) return;
    this.state.send({ page });
    this.sendOverview();
    if (query === this.list.query) await this.follow(page).catch(() => undefined);
    await this.state.idle();
  });

  private readonly sendOverview = latestOnly(async () =>
    this.state.send({ overview: await this.list.overview().catch(() => ({ distributions: {} })) }),
  );

  private async follow(page: Page): Promise<void> {
    const open = this.openRow;
    if (!this.followsTop) return this.previewNext(page);
    // The table opens a sample only when asked to.
    const top = page.from === 0 && (page.mode === "list" || open) ? page.entries[0] : undefined;
    if (top && (top.row !== open?.row || top.attempt !== open.attempt))
      return this.load(top.row, top.attempt);
    // A row that the filter leaves out would pass for one of its finds.
    if (open && page.total === 0 && (page.where || page.error)) return this.close();
    return this.previewNext(page);
  }

  private async previewNext({ entries, from, selectedAt }: Page): Promise<void> {
    const entry = selectedAt < 0 ? undefined : entries[selectedAt + 1 - from];
    if (!entry || (entry.row === this.previewed?.row && entry.attempt === this.previewed.attempt)) return;
    const { row, attempt } = (this.previewed = entry);
    const detail = await this.context.files.call("readRow", { ...(await this.bench()), row });
    const next = new OpenRow(this.context, this.path, detail, attempt, () => undefined);
    await next.load(true);
    this.shownSubjects.add(next.subject);
    this.post({ type: "nextRow", row: next.view() });
    next.subject?.dispose();
  }

  private async receive(message: FromDataset): Promise<unknown> {
    switch (message.type) {
      case "page":
        // The table starts with the whole width.
        if (message.query.mode === "table" && this.list.query.mode === "list") this.close();
        if (this.list.setQuery(message.query)) this.followsTop = true;
        this.list.window = { from: message.from, count: message.count };
        return this.sendPage();
      case "refreshList":
        this.list.refresh();
        return this.sendPage();
      case "drawn":
        return this.state.drawn();
      case "close":
        return this.close();
      case "open":
        this.followsTop = false;
        return this.open(message.row, message.attempt);
      case "move":
        return this.move(message.by, message.from);
      case "act":
        return this.act(message);
      case "group":
        return answerOnGroup(this.context, await this.bench(), message);
      case "samples":
      case "preferSample":
        this.followsTop = false;
        return answerOnGroup(this.context, await this.bench(), message);
      case "previewFields":
        return this.mapFields(message.read);
      case "applyFields":
        return this.applyFields(message.read, message.isToBeSaved);
      default:
        return answerOnView(this.context, this.list, message);
    }
  }

  private async move(by: number, from: SamplePlace | undefined = this.openRow): Promise<RowShown> {
    this.followsTop = false;
    this.turn++;
    const { selectedAt, total } = await this.list.page(undefined, from);
    const position = Math.max(
      0,
      Math.min(total - 1, selectedAt < 0 && Math.abs(by) === 1 ? 0 : selectedAt + by),
    );
    const [next] = (await this.list.page({ from: position, count: 1 }, from)).entries;
    if (next && position !== selectedAt) return this.open(next.row, next.attempt);
    return { ...this.shown(), isEnd: by === 1 };
  }

  private async act({ id, action, cursor }: FromPanel): Promise<unknown> {
    // The top row may be on its way, and must not replace the one that is being worked on.
    if (this.followsTop && this.openRow) this.turn++;
    this.followsTop = false;
    if (action.type === "undo") return this.undo();
    const { openRow, turn } = this;
    if (openRow?.subject?.id !== id) return this.shownSubjects.actLate(id, action, cursor);
    try {
      return await openRow.subject.act(action, cursor);
    } catch (error) {
      // The keys have moved on by now, and the labeller should not.
      if (turn !== this.turn) await this.show(openRow.row, openRow.attempt, cursor);
      throw error;
    }
  }

  private async undo(): Promise<RowShown> {
    const where = await this.context.labelling.undo(this.path);
    return where?.row === undefined ? this.shown() : this.open(where.row, where.attempt, where.step);
  }

  /** A choice that is saved beside the data is not also remembered here, so that a colleague's change to it counts. */
  private async applyFields(read: ReadOptions, isToBeSaved = false): Promise<void> {
    if (isToBeSaved) await saveReading(this.path, read);
    await this.context.rememberReading(this.path, isToBeSaved ? {} : read);
    void this.watch();
  }
}
