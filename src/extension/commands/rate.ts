import { cp } from "node:fs/promises";
import { join } from "node:path";
import * as vscode from "vscode";
import { type App, solutionOf, type Target, uriOf } from "../app";
import { inform } from "../notify";

export async function rateSolution(app: App, target: Target): Promise<void> {
  const { document, subject } = await solutionOf(app, target);
  if (subject.known.ratingError || subject.awaitsJudge) void subject.rate(true);
  if (!vscode.window.visibleTextEditors.some((editor) => editor.document === document))
    await vscode.window.showTextDocument(document);
}

export async function stopRating(app: App, target: Target): Promise<void> {
  app.documents.stopRating((await solutionOf(app, target)).document);
}

export async function showPanel(app: App, target: Target): Promise<void> {
  const hasText = uriOf(target) ?? vscode.window.activeTextEditor;
  app.panel.show(hasText && (await solutionOf(app, target)).document, true);
}

export async function goToFirstError(app: App, target: Target): Promise<void> {
  const rated = await solutionOf(app, target);
  const step = rated.subject.firstMarked;
  if (step >= 0) rated.revealStep(step);
  else inform("No step is marked as an error.");
}

/** Labels and scores are written beside their source, so the examples are first copied out of the extension. */
export async function openExample(app: App, name: unknown): Promise<void> {
  const { extension } = app.context;
  const folder = join(extension.globalStorageUri.fsPath, "examples");
  await cp(extension.asAbsolutePath(join("media", "examples")), folder, { recursive: true, force: false });
  if (name === "dataset")
    return vscode.commands.executeCommand(
      "misstep.scoreDataset",
      vscode.Uri.file(join(folder, "solutions.jsonl")),
    );
  const { document } = await vscode.window.showTextDocument(vscode.Uri.file(join(folder, "bake-sale.md")), {
    viewColumn: vscode.ViewColumn.One,
    preview: false,
  });
  app.documents.rate(document);
  app.panel.show(document, false);
}
