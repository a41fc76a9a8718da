import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { fileHandlers } from "../../../../src/engine/handlers/files";
import { DEFAULT_QUERY } from "../../../../src/engine/workbench/query";
import { Labelling } from "../../../../src/extension/labelling";
import { answerOnGroup } from "../../../../src/extension/views/group-requests";
import { OpenRow } from "../../../../src/extension/views/open-row";
import { ShownSubjects } from "../../../../src/extension/views/shown-subjects";
import { Navigator } from "../../../../webview/dataset/navigator";
import { scratchDir } from "../../helpers/files";

/**
 * One person with a dataset open: the webview's keys, the extension's subjects and the engine's handlers, joined in
 * one process. Rows go by in the file's order, and the rater answers only when `releaseRatings` lets it.
 */
export class Session {
  readonly navigator = new Navigator({ request: (message) => this.track(this.answer(message)) });
  private readonly context: any;
  private readonly shown = new ShownSubjects();
  private openRow?: OpenRow;
  private rows = 0;
  private watch?: AbortController;
  private busy = 0;
  private failure?: unknown;
  private heldRatings: (() => void)[] = [];
  private readonly out = scratchDir();
  private showing = 0;

  /** `suspect` gives the step that the rater blames, or null. */
  constructor(
    private readonly bench: { path: string; read: object; labeller: string },
    suspect: (steps: string[]) => number | null,
  ) {
    const files: any = { call: (name, params) => this.track(this.call(name, params)) };
    const labeller = async () => bench.labeller;
    const rate = (_, { solution }) =>
      new Promise((resolve) =>
        this.heldRatings.push(() => resolve({ rating: ratingOf(solution.steps, suspect) })),
      );
    this.context = {
      files,
      labeller,
      source: () => bench,
      labelling: new Labelling(files, labeller),
      models: { rater: async () => ({}), call: rate },
      onModelsChange: () => ({ dispose() {} }),
      imagePlace: () => undefined,
    };
    this.navigator.setOnScreen(true);
  }

  /** Reads the file, afresh if it was edited, and stays on the open row. */
  async load() {
    this.watch?.abort();
    await setImmediate();
    const { signal } = (this.watch = new AbortController());
    await new Promise<void>((resolve, reject) => {
      const update = ({ rows, isIndexed }) => isIndexed && ((this.rows = rows), resolve());
      this.call("watchDataset", this.bench, { signal, update }).catch(reject);
    });
    await this.matches("row >= 0");
    this.navigator.receive(await this.open(this.openRow?.row ?? 0, this.openRow?.attempt));
    await this.refresh();
  }

  close() {
    this.watch?.abort();
    this.openRow?.subject?.dispose();
  }

  /** All at once, without waiting for any answer. */
  type(keys: string[]) {
    for (const key of keys) this.navigator.keyboard.press({ key });
  }

  releaseRatings() {
    for (const release of this.heldRatings.splice(0)) release();
  }

  /** Until every key has been played and answered. */
  async settle() {
    const { keyboard } = this.navigator;
    do {
      if (keyboard.awaited && keyboard.awaited !== "extension") this.releaseRatings();
      await setImmediate();
      if (this.failure) throw this.failure;
    } while (this.busy > 0 || keyboard.heldKeys > 0);
  }

  /** What the view does when the engine reports a change. */
  async refresh() {
    await this.openRow?.subject?.loadLabels();
    this.navigator.group.refresh();
    await this.settle();
  }

  /** What a sample would show if it were opened. */
  async viewOf(row: number, attempt = 0) {
    const open = new OpenRow(
      this.context,
      this.bench.path,
      await this.readRow(row),
      attempt,
      () => undefined,
    );
    await open.load(true);
    open.subject.dispose();
    return open.view().solution;
  }

  /** The samples that the table lists under a filter, as [row, attempt]. */
  async matches(where: string) {
    const request = { view: "test", showing: ++this.showing, from: 0, count: 5000, selected: null };
    for (;;) {
      const page = await this.call("readPage", { ...this.bench, ...request, query: queryOf(where) });
      if (page.error) throw new Error(page.error);
      if (!page.isPartial) return page.entries.map(({ row, attempt }) => [row, attempt]);
      await setImmediate();
    }
  }

  /** The rows of an export from the view, with its summary. */
  async exported(to: string, where?: string) {
    const options = { to, out: join(this.out, `${to}.jsonl`), labeller: this.bench.labeller };
    const filter = where && { where, ...this.bench };
    try {
      const summary = await this.call("exportLabels", { ...this.bench, options, filter });
      const lines = readFileSync(options.out, "utf8").split("\n").filter(Boolean);
      return { ...summary, rows: lines.map((line) => JSON.parse(line)) };
    } catch (error) {
      if (error.message.startsWith("Nothing to export")) return { rows: [] };
      throw error;
    }
  }

  private async call(name, params, job = {}) {
    return fileHandlers[name](params, job);
  }

  private readRow(row: number) {
    return this.context.files.call("readRow", { ...this.bench, row });
  }

  private track(work: Promise<any>) {
    this.busy++;
    work.catch((error) => (this.failure = error)).finally(() => this.busy--);
    return work;
  }

  private async open(row: number, attempt = 0, step?: number) {
    const tell = () => open === this.openRow && this.navigator.receive({ row: open.view() });
    const open = new OpenRow(this.context, this.bench.path, await this.readRow(row), attempt, tell);
    await open.load();
    this.openRow?.subject?.dispose();
    this.openRow = open;
    this.shown.add(open.subject);
    return { row: open.view(), step };
  }

  private async answer(message) {
    const stay = () => ({ row: this.openRow.view() });
    if (message.type === "open") return this.open(message.row, message.attempt);
    if (message.type === "move") {
      const next = message.from.row + message.by;
      return next >= 0 && next < this.rows ? this.open(next) : stay();
    }
    if (message.type !== "act") return answerOnGroup(this.context, this.bench, message);
    if (message.action.type !== "undo") return this.shown.actLate(message.id, message.action, message.cursor);
    const where = await this.context.labelling.undo(this.bench.path);
    return where ? this.open(where.row, where.attempt, where.step) : stay();
  }
}

const queryOf = (where) => ({ ...DEFAULT_QUERY, mode: "table", order: null, filters: [{ where }] });

function ratingOf(steps, suspect) {
  const firstError = suspect(steps);
  const rated = steps.map((_, step) => ({ score: step === firstError ? 0.1 : 0.9, findings: [] }));
  return { model: "rater", triage: false, score: 0.5, firstError, answerCorrect: null, steps: rated };
}
