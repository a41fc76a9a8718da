import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import type { Api } from "../../../src/extension/extension";
import { watchOwnBlocks } from "./own-blocks";

export interface HostFigures {
  activation: number;
  firstRatings: number;
  ownBlock: number;
  anyBlock: number;
}

/** Runs in the extension host, and leaves its figures, in milliseconds, in the workspace. */
export async function run(): Promise<void> {
  const file = (name: string): vscode.Uri =>
    vscode.Uri.file(join(vscode.workspace.workspaceFolders![0].uri.fsPath, name));
  // VS Code's own extensions share the host, so they start first.
  for (const name of ["markdown-language-features", "json-language-features", "emmet"])
    await vscode.extensions.getExtension(`vscode.${name}`)?.activate();
  await sleep(4000);
  const extension = vscode.extensions.getExtension<Api>("misstep.misstep")!;
  if (extension.isActive) throw new Error("Misstep was active before it could be timed.");
  const longestOwnBlock = await watchOwnBlocks(basename(extension.extensionPath));
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();

  let start = performance.now();
  const api = await extension.activate();
  const activation = performance.now() - start;
  async function openAndRate(name: string): Promise<void> {
    const { document } = await vscode.window.showTextDocument(file(name));
    while (!api.ratingOf(document)) await sleep(2);
  }
  start = performance.now();
  await openAndRate("thirty.solution.txt");
  const firstRatings = performance.now() - start;

  await vscode.commands.executeCommand("misstep.showPanel");
  await openAndRate("trace.solution.txt");
  await vscode.commands.executeCommand("misstep.scoreDataset", file("rows.jsonl"));
  const figures: HostFigures = {
    activation,
    firstRatings,
    anyBlock: delays.max / 1e6,
    ownBlock: await longestOwnBlock(),
  };
  writeFileSync(file("figures.json").fsPath, JSON.stringify(figures));
}
