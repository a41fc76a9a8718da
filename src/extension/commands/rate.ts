import { join } from "node:path";
import * as vscode from "vscode";
import { copyMissing } from "../../support/disk";
import { InputError } from "../../support/errors";
import { type App, solutionOf, type Target, uriOf } from "../app";
import { holdsSolution } from "../editor/documents";
import { cellOf, revealCell, selectedCell } from "../editor/notebooks";
import { inform } from "../notify";

export async function rateSolution(app: App, target: Target): Promise<void> {
  const editor = editorOf(target);
  if (editor) {
    const rated = app.documents.get(editor.document);
    const isWhole = rated ? !rated.selection : holdsSolution(editor.document);
    // In a file that is no solution as a whole, a selection says what is meant.
    if (!isWhole && /\S\s+\S/.test(editor.document.getText(editor.selection)))
      return rateSelection(app, target);
    if (rated?.selection && holdsSolution(editor.document)) app.documents.stopRating(editor.document);
  }
  const { document, solutions } = await solutionOf(app, target);
  for (const { subject } of solutions)
    if (subject.known.ratingError || subject.awaitsJudge) void subject.rate(true);
  if (!cellOf(document) && !vscode.window.visibleTextEditors.some((editor) => editor.document === document))
    await vscode.window.showTextDocument(document);
}

export function rateSelection(app: App, target: Target): void {
  const editor = editorOf(target);
  if (!editor || editor.selection.isEmpty)
    throw new InputError("Select a solution first: its steps, with or without the problem.");
  const { document, selection } = editor;
  app.documents.rate(document, {
    start: document.offsetAt(selection.start),
    end: document.offsetAt(selection.end),
  });
  // A selection's own colour would hide the marks.
  editor.selection = new vscode.Selection(selection.start, selection.start);
}

function editorOf(target: Target): vscode.TextEditor | undefined {
  const [editor, uri] = [vscode.window.activeTextEditor, uriOf(target)];
  return !uri || uri.toString() === editor?.document.uri.toString() ? editor : undefined;
}

export async function stopRating(app: App, target: Target): Promise<void> {
  app.documents.stopRating((await solutionOf(app, target)).document);
}

export async function showPanel(app: App, target: Target): Promise<void> {
  const hasText = uriOf(target) ?? vscode.window.activeTextEditor ?? selectedCell();
  app.panel.show(hasText && (await solutionOf(app, target)).document, true);
}

export async function goToFirstError(app: App, target: Target): Promise<void> {
  const inNotebook = target || vscode.window.activeTextEditor ? undefined : app.documents.nearestCell();
  const rated = inNotebook ?? (await solutionOf(app, target));
  // A rendered cell takes no marks, so its steps are shown beside it.
  if (inNotebook) {
    revealCell(cellOf(rated.document)!);
    app.panel.show(rated.document, false);
  }
  rated.focus(rated.nearestMarked);
  const step = rated.subject.firstMarked;
  if (step >= 0) rated.revealStep(step);
  else inform("No step is marked as an error.");
}

/** Labels and scores are written beside their source, so the examples are first copied out of the extension. */
export async function openExample(app: App, name: unknown): Promise<void> {
  const { extension } = app.context;
  const folder = join(extension.globalStorageUri.fsPath, "examples");
  await copyMissing(extension.asAbsolutePath(join("media", "examples")), folder);
  if (name === "dataset" || name === "run") {
    const file = name === "run" ? "agent-runs.jsonl" : "solutions.jsonl";
    return vscode.commands.executeCommand("misstep.scoreDataset", vscode.Uri.file(join(folder, file)));
  }
  const { document } = await vscode.window.showTextDocument(vscode.Uri.file(join(folder, "bake-sale.md")), {
    viewColumn: vscode.ViewColumn.One,
    preview: false,
  });
  app.documents.rate(document);
  app.panel.show(document, false);
}
