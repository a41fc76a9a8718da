import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import { saveReading } from "../../datasets/save-reading";
import type { ReadOptions } from "../../datasets/types";
import { EngineCrash } from "../../engine/client";
import type { Bench } from "../../engine/protocol";
import { isNarrowed } from "../../engine/workbench/query";
import type { Page, Query, WorkbenchStatus } from "../../engine/workbench/types";
import { isCancellation, messageOf } from "../../support/errors";
import type { Context } from "../context";
import { onSettingsChange } from "../settings";
import type { FromDataset, FromPanel, RowShown, ToDataset } from "../webview-protocol";
import { answerOnGroup } from "./group-requests";
import { OpenRow } from "./open-row";
import { ShownSubjects } from "./shown-subjects";
import { connectWebview } from "./webview";

const RETRY_MS = 1500;

/** Connects one dataset webview to the engine. */
export class DatasetView {
  query: Query = { sort: "worst", filters: [], search: "", scoreRange: null };
  status?: WorkbenchStatus;
  openRow?: OpenRow;
  /** Resolves when the page can take messages. */
  readonly loaded: Promise<void>;
  readonly post: (message: ToDataset) => void;
  private window = { from: 0, count: 60 };
  private watching?: AbortController;
  private readonly subscription: vscode.Disposable;
  /** Rises with each wish to open a row, so that a slow answer cannot replace a later one. */
  private turn = 0;
  /** Until a row is picked or worked on, the first of the list is open, whichever that becomes as scores come in. */
  private followsTop = true;
  private previewed?: number;
  private readonly shownSubjects = new ShownSubjects();
  private isPaging = false;
  private wantsPage = false;
  private whenReadable: (() => void)[] = [];

  constructor(
    private readonly context: Context,
    readonly path: string,
    readonly panel: vscode.WebviewPanel,
  ) {
    let markLoaded: () => void;
    this.loaded = new Promise((resolve) => (markLoaded = resolve));
    this.post = connectWebview<ToDataset, FromDataset>(context, panel, "dataset", {
      ready: () => {
        markLoaded();
        void this.watch();
      },
      receive: (message) => this.receive(message),
      target: () => vscode.Uri.file(path),
    });
    this.subscription = onSettingsChange(["splitBy", "labeller"], () => void this.watch());
  }

  async bench(): Promise<Bench> {
    return { ...this.context.source(this.path), labeller: await this.context.labeller() };
  }

  /** Resolves once there are rows, which may be only after the user has mapped the fields. */
  readable(): Promise<void> {
    return new Promise((resolve) => (this.status ? resolve() : this.whenReadable.push(resolve)));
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
    void this.sendPage();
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
        if (!(error instanceof EngineCrash)) this.post({ type: "failure", message: messageOf(error) });
        await sleep(RETRY_MS);
      }
    }
  }

  private changed(status: WorkbenchStatus): void {
    const hasNewRows = status.generation !== this.status?.generation;
    this.status = status;
    this.post({ type: "status", name: basename(this.path), status });
    for (const resolve of this.whenReadable.splice(0)) resolve();
    if (hasNewRows) this.previewed = undefined;
    const open = this.openRow;
    if (hasNewRows && open) this.load(open.row, open.attempt).catch(() => this.close());
    else void open?.subject?.loadLabels();
    void this.sendPage();
  }

  private close(): void {
    this.openRow?.subject?.dispose();
    this.openRow = undefined;
    this.post({ type: "row", row: null });
  }

  private async readPage(
    window: { from: number; count: number },
    selected = this.openRow?.row,
  ): Promise<Page> {
    return this.context.files.call("readPage", {
      ...(await this.bench()),
      query: this.query,
      ...window,
      selected: selected ?? null,
    });
  }

  /** Scrolling asks faster than pages come, so only the latest wish is served. */
  private async sendPage(): Promise<void> {
    this.wantsPage = true;
    if (this.isPaging) return;
    this.isPaging = true;
    while (this.wantsPage && this.status) {
      this.wantsPage = false;
      // A failure here also ends the watch, which reports it.
      const page = await this.readPage(this.window).catch(() => undefined);
      if (!page) continue;
      this.post({ type: "page", page });
      const top = page.from === 0 ? page.rows[0]?.row : undefined;
      if (this.followsTop && top !== undefined && top !== this.openRow?.row)
        await this.load(top).catch(() => undefined);
      // A row that the filter leaves out would pass for one of its finds.
      else if (this.followsTop && this.openRow && page.total === 0 && isNarrowed(this.query)) this.close();
      else await this.previewNext(page).catch(() => undefined);
    }
    this.isPaging = false;
  }

  private async previewNext({ rows, from, selectedAt }: Page): Promise<void> {
    const row = selectedAt < 0 ? undefined : rows[selectedAt + 1 - from]?.row;
    if (row === undefined || row === this.previewed) return;
    this.previewed = row;
    const detail = await this.context.files.call("readRow", { ...(await this.bench()), row });
    const next = new OpenRow(this.context, this.path, detail, 0, () => undefined);
    await next.load(true);
    this.shownSubjects.add(next.subject);
    this.post({ type: "nextRow", row: next.view() });
    next.subject?.dispose();
  }

  private async receive(message: FromDataset): Promise<unknown> {
    switch (message.type) {
      case "page":
        this.followsTop ||= JSON.stringify(message.query) !== JSON.stringify(this.query);
        this.query = message.query;
        this.window = { from: message.from, count: message.count };
        return this.sendPage();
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
    }
  }

  private async move(by: number, from?: number): Promise<RowShown> {
    this.followsTop = false;
    this.turn++;
    const { selectedAt, total } = await this.readPage({ from: 0, count: 0 }, from);
    const position = Math.max(
      0,
      Math.min(total - 1, selectedAt < 0 && Math.abs(by) === 1 ? 0 : selectedAt + by),
    );
    const [next] = (await this.readPage({ from: position, count: 1 })).rows;
    if (next && next.row !== this.openRow?.row) return this.open(next.row);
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
