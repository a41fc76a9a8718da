import * as vscode from "vscode";
import { InputError } from "../support/errors";
import type { Context } from "./context";
import type { Documents } from "./editor/documents";
import { selectedCell } from "./editor/notebooks";
import type { RatedDocument } from "./editor/rated-document";
import { askFiles } from "./prompts";
import type { DatasetEditor } from "./views/dataset-editor";
import type { StepsPanel } from "./views/steps-panel";

/** What a command can reach. */
export interface App {
  context: Context;
  documents: Documents;
  panel: StepsPanel;
  datasets: DatasetEditor;
}

/** What menus, links and other extensions may pass to a command to say what it is about. */
export type Target = vscode.Uri | string | { uri: string; step?: number; solution?: number } | undefined;

export const DATASET_NAME =
  /\.(?:jsonl|ndjson|json|parquet|csv|tsv|arrow|feather|xlsx|eval|traj)(?:\.(?:gz|zstd?))?$/i;
export const DATASET_FILTER = {
  Datasets: [
    "jsonl",
    "ndjson",
    "json",
    "gz",
    "zst",
    "parquet",
    "csv",
    "tsv",
    "arrow",
    "feather",
    "xlsx",
    "eval",
    "traj",
  ],
  "All files": ["*"],
};

export function uriOf(target: Target): vscode.Uri | undefined {
  if (target instanceof vscode.Uri) return target;
  const text = typeof target === "string" ? target : target?.uri;
  return text === undefined
    ? undefined
    : /^[a-z][\w+.-]+:/i.test(text)
      ? vscode.Uri.parse(text)
      : vscode.Uri.file(text);
}

/** The file in the active tab, which for a large one is not an editor that extensions can see. */
export function activeUri({ panel }: App): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  if (
    input instanceof vscode.TabInputText ||
    input instanceof vscode.TabInputCustom ||
    input instanceof vscode.TabInputNotebook
  )
    return input.uri;
  return panel.isActive ? panel.shown?.uri : undefined;
}

/** The file that a command is about: the one given, else the active one if it `fits`, else one that the user picks. */
export async function fileOf(
  app: App,
  target: Target,
  title: string,
  fits = (path: string) => DATASET_NAME.test(path),
): Promise<string> {
  const given = uriOf(target);
  const uri = given ?? activeUri(app);
  // A folder that is open as a dataset has no telling name.
  if (uri?.scheme === "file" && (given || fits(uri.fsPath) || app.datasets.active)) return uri.fsPath;
  if (given) throw new InputError("Save this file first: Misstep reads it from disk.");
  return (await askFiles(title, { filters: DATASET_FILTER }))[0];
}

/** The active file if it is a dataset or a rated solution, since either can have labels. */
export function labelledFileOf(app: App, target: Target, title: string): Promise<string> {
  const isRated = (path: string): boolean =>
    vscode.workspace.textDocuments.some(
      (document) => document.uri.fsPath === path && app.documents.get(document),
    );
  return fileOf(app, target, title, (path) => DATASET_NAME.test(path) || isRated(path));
}

/** The solution that a command is about, rated from now on. */
export async function solutionOf(app: App, target: Target): Promise<RatedDocument> {
  const uri = uriOf(target);
  const document = uri
    ? await vscode.workspace.openTextDocument(uri)
    : (vscode.window.activeTextEditor?.document ?? selectedCell()?.document ?? app.panel.shown);
  if (!document) throw new InputError("Open a solution first, or run Misstep: Open an Example.");
  if (DATASET_NAME.test(document.fileName) && !app.documents.get(document))
    throw new InputError("This file is a dataset. Run Misstep: Score Dataset on it.");
  const rated = app.documents.rate(document);
  if (typeof target === "object" && "solution" in target) rated.focus(target.solution ?? 0);
  return rated;
}

/** The step that a link names, else the one at the cursor. */
export async function stepOf(app: App, target: Target): Promise<{ rated: RatedDocument; step: number }> {
  const rated = await solutionOf(app, target);
  const editor = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors].find(
    (each) => each?.document === rated.document,
  );
  const named = typeof target === "object" && "step" in target ? target.step : undefined;
  const cursor = named === undefined ? editor?.selection.active : undefined;
  if (cursor) rated.focus(rated.solutionAt(cursor));
  const step = cursor ? rated.stepAt(cursor) : named;
  if (step === undefined || !rated.parsed.steps[step])
    throw new InputError("Put the cursor in a step first.");
  return { rated, step };
}

/** The files selected in the explorer, else the one that `labelledFileOf` finds. */
export async function filesOf(
  app: App,
  target: Target,
  selected: vscode.Uri[] | undefined,
  title: string,
): Promise<string[]> {
  if (Array.isArray(selected) && selected.length > 0) return selected.map((uri) => uri.fsPath);
  return [await labelledFileOf(app, target, title)];
}
