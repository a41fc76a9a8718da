import { basename } from "node:path";
import * as vscode from "vscode";

/** A dataset being scored. It outlives the dataset's view, so it has a place of its own in the status bar. */
export class ScoringRun {
  /** Null once it has ended. */
  progress: string | null = null;
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;
  private readonly item = vscode.window.createStatusBarItem(vscode.StatusBarAlignment.Left);

  constructor(
    private readonly path: string,
    private readonly onChange: () => void,
  ) {
    this.item.command = { title: "Open", command: "misstep.openDataset", arguments: [vscode.Uri.file(path)] };
    this.item.tooltip = "Open the dataset, to watch or stop the scoring";
    this.item.show();
  }

  report(progress: string): void {
    this.progress = progress;
    this.item.text = `$(loading~spin) ${basename(this.path)} · ${progress}`;
    this.onChange();
  }

  stop(): void {
    this.controller.abort();
  }

  end(): void {
    this.progress = null;
    this.item.dispose();
    this.onChange();
  }
}
