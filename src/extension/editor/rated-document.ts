import { basename, dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import { DOCUMENT_PLACE } from "../../labels/lookup";
import { type ParsedSolution, parseSolution, solutionOf } from "../../solution/parse";
import type { Span } from "../../solution/types";
import type { Context } from "../context";
import { setting } from "../settings";
import { Subject } from "../subject";

const PAUSE_MS = 350;
const RATING_HEAD_START_MS = 700;

/** A document whose steps are rated, and rated again after each edit. */
export class RatedDocument {
  parsed!: ParsedSolution;
  subject!: Subject;
  private pause?: NodeJS.Timeout;
  private readonly logWatcher?: vscode.FileSystemWatcher;

  constructor(
    private readonly context: Context,
    readonly document: vscode.TextDocument,
    private readonly onChange: () => void,
  ) {
    this.reread();
    if (!this.path) return;
    // Another window, or git, may write to the log.
    this.logWatcher = vscode.workspace.createFileSystemWatcher(
      new vscode.RelativePattern(dirname(this.path), "*.labels.jsonl"),
    );
    for (const event of [
      this.logWatcher.onDidChange,
      this.logWatcher.onDidCreate,
      this.logWatcher.onDidDelete,
    ]) {
      event(() => this.subject.loadLabels());
    }
  }

  get path(): string | undefined {
    return this.document.uri.scheme === "file" ? this.document.uri.fsPath : undefined;
  }

  get name(): string {
    return basename(this.document.fileName);
  }

  /** The text has changed since `parsed` and `subject` were made: nothing of theirs may be shown as current. */
  get isStale(): boolean {
    return this.pause !== undefined;
  }

  edited(): void {
    const wasStale = this.isStale;
    this.subject.dispose();
    clearTimeout(this.pause);
    this.pause = setTimeout(() => this.reread(), PAUSE_MS);
    if (!wasStale) this.onChange();
  }

  /** For a command, which cannot wait out the pause. */
  current(): this {
    if (this.isStale) this.reread();
    return this;
  }

  reread(): void {
    clearTimeout(this.pause);
    this.pause = undefined;
    this.subject?.dispose();
    this.parsed = parseSolution(this.document.getText(), setting("splitBy", this.document));
    const { path } = this;
    const spec = {
      ...solutionOf(this.parsed),
      path,
      place: DOCUMENT_PLACE,
      imagePlace: path ? this.context.imagePlace(path) : undefined,
    };
    const subject = (this.subject = new Subject(this.context, spec, this.onChange));
    // In a turn of its own, since starting an engine holds up the extension host about as long as parsing does.
    setImmediate(async () => {
      // Labels need the other engine process, whose start would slow the first ratings.
      await Promise.race([subject.rate(), sleep(RATING_HEAD_START_MS)]);
      await Promise.all([subject.loadLabels(), subject.loadImages()]);
    });
  }

  /** The step at a position, or the last one before it. */
  stepAt(position: vscode.Position): number | undefined {
    const lineEnd = this.document.offsetAt(this.document.lineAt(position).range.end);
    const offset = this.document.offsetAt(position);
    const { steps } = this.parsed;
    const within = steps.findIndex(({ start, end }) => start <= offset && offset <= end);
    const step = within >= 0 ? within : steps.findLastIndex(({ start }) => start <= lineEnd);
    return step < 0 ? undefined : step;
  }

  /** The range of a step, or of a span within it. */
  rangeOf(step: number, within?: Span): vscode.Range {
    return this.rangeWithin(this.parsed.steps[step], within);
  }

  rangeWithin(passage: Span, within = { start: 0, end: passage.end - passage.start }): vscode.Range {
    return new vscode.Range(
      this.document.positionAt(passage.start + within.start),
      this.document.positionAt(passage.start + within.end),
    );
  }

  /** Selects the range in the editors that show this document. */
  reveal(range: vscode.Range): void {
    for (const editor of vscode.window.visibleTextEditors.filter(
      ({ document }) => document === this.document,
    )) {
      editor.selection = new vscode.Selection(range.start, range.end);
      editor.revealRange(range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    }
  }

  revealStep(step: number): void {
    this.reveal(this.rangeOf(step, { start: 0, end: 0 }));
  }

  dispose(): void {
    clearTimeout(this.pause);
    this.subject.dispose();
    this.logWatcher?.dispose();
  }
}
