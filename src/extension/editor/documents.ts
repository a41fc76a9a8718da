import { basename } from "node:path";
import * as vscode from "vscode";
import { parseSolution } from "../../solution/parse";
import { InputError } from "../../support/errors";
import type { Context } from "../context";
import { onSettingsChange, setting } from "../settings";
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
    context.own(vscode.workspace.onDidOpenTextDocument(() => this.considerVisible()));
    context.own(vscode.workspace.onDidCloseTextDocument((document) => this.drop(document)));
    context.own(
      vscode.workspace.onDidChangeTextDocument(
        (event) => event.contentChanges.length > 0 && this.edited(event.document),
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

  /** Rates any document, on command. */
  rate(document: vscode.TextDocument): RatedDocument {
    this.declined.delete(document);
    if (sizeOf(document) > LARGEST_RATED) {
      throw new InputError(
        "This file is too long to be one solution. If it holds many, run Misstep: Score Dataset.",
      );
    }
    if (!this.rated.has(document))
      this.rated.set(document, new RatedDocument(this.context, document, () => this.changed.fire(document)));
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

  private edited(document: vscode.TextDocument): void {
    if (this.rated.has(document))
      return sizeOf(document) > LARGEST_RATED ? this.drop(document) : this.rated.get(document)!.edited();
    if (!PROSE_LANGUAGES.includes(document.languageId)) return;
    // A solution may be pasted into an empty buffer.
    clearTimeout(this.guessPause);
    this.guessPause = setTimeout(() => this.considerVisible(), GUESS_PAUSE_MS);
  }

  private considerVisible(): void {
    for (const { document } of vscode.window.visibleTextEditors) {
      if (!this.rated.has(document) && !this.declined.has(document) && isSolution(document))
        this.rate(document);
    }
  }
}

function isSolution(document: vscode.TextDocument): boolean {
  if (!["file", "untitled"].includes(document.uri.scheme) || !setting("rateOnOpen", document)) return false;
  if (sizeOf(document) > LARGEST_GUESSED) return false;
  const folder = vscode.workspace.getWorkspaceFolder(document.uri);
  const globs = setting("solutionFiles", document).map((glob) => ({
    pattern: folder ? new vscode.RelativePattern(folder, glob) : glob,
  }));
  if (vscode.languages.match(globs, document)) return true;
  if (!PROSE_LANGUAGES.includes(document.languageId) || PROJECT_FILE.test(basename(document.fileName)))
    return false;
  return parseSolution(document.getText()).isPlainlySolution;
}

function sizeOf(document: vscode.TextDocument): number {
  return document.offsetAt(new vscode.Position(document.lineCount, 0));
}
