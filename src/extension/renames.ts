import * as vscode from "vscode";
import { moveSidecars } from "../support/move-sidecars";
import type { Context } from "./context";
import { warn } from "./notify";

/** A file or folder that is renamed or moved in the Explorer keeps its labels, its results and its fields. */
export function followRenames(context: Context): vscode.Disposable {
  async function follow({ files }: vscode.FileRenameEvent): Promise<void> {
    const moves = files
      .filter(({ oldUri, newUri }) => oldUri.scheme === "file" && newUri.scheme === "file")
      .map(({ oldUri, newUri }) => [oldUri.fsPath, newUri.fsPath])
      // Once both have gone, the sidecars of `a.jsonl.gz` would pass for those of `a.jsonl`.
      .sort(([a], [b]) => b.length - a.length);
    for (const [from, to] of moves) {
      const [stayed] = await Promise.all([
        context.labelling.moving(from, to, () => moveSidecars(from, to)),
        context.moveReadings(from, to),
      ]);
      for (const sentence of stayed) warn(sentence);
    }
  }
  return vscode.workspace.onDidRenameFiles((event) => follow(event).catch(context.report));
}
