import { basename } from "node:path";
import * as vscode from "vscode";
import { isCancellation, messageOf } from "../../support/errors";
import { progressNarrator } from "../../support/progress-text";
import { count } from "../../support/words";
import { type App, fileOf, type Target, uriOf } from "../app";
import { complain, inform, warn } from "../notify";
import { askFiles } from "../prompts";

export async function openDataset(app: App, target: Target, at?: { line?: number }): Promise<void> {
  const view = await app.datasets.open(await fileOf(app, target, "Open Dataset"));
  if (!at?.line) return;
  await view.readable();
  await view.show(await app.context.files.call("rowAtLine", { ...(await view.bench()), line: at.line }));
}

/** On Linux and Windows, one dialog cannot offer both files and folders. */
export async function openFolder(app: App, target: Target): Promise<void> {
  const options = { canSelectFiles: false, canSelectFolders: true };
  await openDataset(app, target ?? vscode.Uri.file((await askFiles("Open Folder as Dataset", options))[0]));
}

export async function mapFields(app: App, target: Target): Promise<void> {
  const view = await app.datasets.open(await fileOf(app, target, "Map Fields"));
  await view.loaded;
  await view.mapFields();
}

/** Progress shows in the dataset's view, and in the status bar in case that is closed. */
export async function scoreDataset(app: App, target: Target): Promise<void> {
  const { context, datasets } = app;
  const path = await fileOf(app, target, "Score Dataset");
  const view = await datasets.open(path);
  if (datasets.scoring.has(path)) return;
  await view.readable();

  const run = datasets.startScoring(path);
  const narrate = progressNarrator();
  const again = {
    Resume: () => vscode.commands.executeCommand("misstep.scoreDataset", vscode.Uri.file(path)),
  };
  try {
    const params = { ...context.input([path]), ...(await context.models.rater()) };
    const { solutions, flagged, failedRows } = await context.models.call("score", params, {
      signal: run.signal,
      onNotice: warn,
      onProgress: (progress) => run.report(narrate(progress)),
    });
    const summary = `Scored ${count(solutions, "solution")} in ${basename(path)}: ${flagged.toLocaleString("en-US")} with a likely error.`;
    if (failedRows > 0)
      warn(`${summary} ${count(failedRows, "row")} failed; the table gives each one's line and cause.`);
    else if (!datasets.viewOf(path)?.panel.visible) inform(summary, { Open: () => datasets.open(path) });
  } catch (error) {
    if (!isCancellation(error)) complain(`Scoring ${basename(path)} stopped. ${messageOf(error)}`, again);
  } finally {
    run.end();
  }
}

export function stopScoring({ datasets }: App, target: Target): void {
  const only = uriOf(target)?.fsPath;
  for (const [path, run] of datasets.scoring) if (!only || path === only) run.stop();
}
