import { basename } from "node:path";
import * as vscode from "vscode";
import { parseCell } from "../../solution/cells";
import { parseSolutions } from "../../solution/several";
import type { Span } from "../../solution/types";
import { InputError } from "../../support/errors";
import type { Context } from "../context";
import { onSettingsChange, setting } from "../settings";
import { cellOf, markdownCells, selectedCell, textAbove } from "./notebooks";
import { RatedDocument } from "./rated-document";

const PROSE_LANGUAGES = ["markdown", "plaintext", "latex", "tex"];
const PROJECT_FILE = /^(?:readme|changelog|contributing|licen[cs]e|code_of_conduct|security)\b/i;
/** Parsing runs in the extension host, which must never be held up for long. */
const LARGEST_RATED = 1_000_000;
const LARGEST_GUESSED = 300_000;
const GUESS_PAUSE_MS = 600;

/** Decides which documents are rated, and keeps one RatedDocument for each. */
export class Documents {
  private readonly rated = new Map<vscode.TextDocument, RatedDocument>();
  private readonly declined = new WeakSet<vscode.TextDocument>();
  private readonly changed = new vscode.EventEmitter<vscode.TextDocument>();
  /** Fires when a document's rating, labels or explanation change, and when it stops being rated. */
  readonly onChange = this.changed.event;
  private guessPause?: NodeJS.Timeout;

  constructor(private readonly context: Context) {
    context.own(vscode.window.onDidChangeVisibleTextEditors(() => this.considerVisible()));
    context.own(vscode.window.onDidChangeVisibleNotebookEditors(() => this.considerVisible()));
    context.own(
      vscode.window.onDidChangeTextEditorSelection(({ textEditor: { document, selection } }) => {
        const rated = this.get(document);
        if (rated && !rated.isStale) rated.focus(rated.solutionAt(selection.active));
      }),
    );
    context.own(vscode.workspace.onDidOpenTextDocument(() => this.considerVisible()));
    context.own(vscode.workspace.onDidCloseTextDocument((document) => this.drop(document)));
    context.own(
      vscode.workspace.onDidChangeTextDocument(
        (event) => event.contentChanges.length > 0 && this.edited(event),
      ),
    );
    context.own(
      onSettingsChange(["splitBy", "labeller"], () => this.rated.forEach((rated) => rated.reread())),
    );
    context.own(onSettingsChange(["rateOnOpen", "solutionFiles"], () => this.considerVisible()));
    // After activation has returned, since starting the engine takes a moment.
    this.guessPause = setTimeout(() => this.considerVisible());
  }

  get(document: vscode.TextDocument | undefined): RatedDocument | undefined {
    return document && this.rated.get(document);
  }

  /** The rated cell of the active notebook that matters most: the nearest with an error, or else the nearest. */
  nearestCell(): RatedDocument | undefined {
    const selected = selectedCell();
    const cells = selected ? markdownCells(selected.notebook) : [];
    const around = [...cells.filter(({ index }) => index >= selected!.index), ...cells];
    const rated = around.flatMap(({ document }) => this.get(document) ?? []);
    return rated.find(({ nearestMarked }) => nearestMarked >= 0) ?? rated[0];
  }

  /** Rates any document, on command; or, from now on, only a selection of it. */
  rate(document: vscode.TextDocument, selection?: Span): RatedDocument {
    this.declined.delete(document);
    if (sizeOf(document, selection ?? this.get(document)?.selection) > LARGEST_RATED) {
      throw new InputError(
        "This file is too long to be one solution. If it holds many, run Misstep: Score Dataset.",
      );
    }
    if (selection) this.drop(document);
    if (!this.rated.has(document))
      this.rated.set(
        document,
        new RatedDocument(this.context, document, () => this.changed.fire(document), selection),
      );
    return this.rated.get(document)!.current();
  }

  stopRating(document: vscode.TextDocument): void {
    this.declined.add(document);
    this.drop(document);
  }

  dispose(): void {
    clearTimeout(this.guessPause);
    for (const rated of this.rated.values()) rated.dispose();
  }

  private drop(document: vscode.TextDocument): void {
    this.rated.get(document)?.dispose();
    if (this.rated.delete(document)) this.changed.fire(document);
  }

  private edited({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    const cell = cellOf(document);
    // The cell below may have its problem in this one.
    const below = cell && markdownCells(cell.notebook).find(({ index }) => index > cell.index);
    this.get(below?.document)?.edited();
    const rated = this.get(document);
    rated?.edited(contentChanges);
    if (rated) {
      const size = sizeOf(document, rated.selection);
      return size > LARGEST_RATED || (rated.selection && size === 0) ? this.drop(document) : undefined;
    }
    if (!PROSE_LANGUAGES.includes(document.languageId)) return;
    // A solution may be pasted into an empty buffer.
    clearTimeout(this.guessPause);
    this.guessPause = setTimeout(() => this.considerVisible(), GUESS_PAUSE_MS);
  }

  private considerVisible(): void {
    const cells = vscode.window.visibleNotebookEditors.flatMap(({ notebook }) => markdownCells(notebook));
    for (const { document } of [...vscode.window.visibleTextEditors, ...cells]) {
      if (!this.rated.has(document) && !this.declined.has(document) && isSolution(document))
        this.rate(document);
    }
  }
}

function isSolution(document: vscode.TextDocument): boolean {
  const cell = cellOf(document);
  const { scheme } = (cell?.notebook ?? document).uri;
  if (!["file", "untitled"].includes(scheme) || !setting("rateOnOpen", document)) return false;
  if (sizeOf(document) > LARGEST_GUESSED) return false;
  if (cell) {
    const solutions =
      document.languageId === "markdown" ? parseCell(document.getText(), textAbove(cell)) : [];
    return solutions.some(({ isPlainlySolution }) => isPlainlySolution);
  }
  const folder = vscode.workspace.getWorkspaceFolder(document.uri);
  const globs = setting("solutionFiles", document).map((glob) => ({
    pattern: folder ? new vscode.RelativePattern(folder, glob) : glob,
  }));
  if (vscode.languages.match(globs, document)) return true;
  if (!PROSE_LANGUAGES.includes(document.languageId) || PROJECT_FILE.test(basename(document.fileName)))
    return false;
  return holdsSolution(document);
}

export function holdsSolution(document: vscode.TextDocument): boolean {
  return (
    sizeOf(document) <= LARGEST_GUESSED &&
    PROSE_LANGUAGES.includes(document.languageId) &&
    parseSolutions(document.getText()).some(({ isPlainlySolution }) => isPlainlySolution)
  );
}

function sizeOf(document: vscode.TextDocument, selection?: Span): number {
  return selection
    ? selection.end - selection.start
    : document.offsetAt(new vscode.Position(document.lineCount, 0));
}
