import * as vscode from "vscode";
import { InputError } from "../../support/errors";
import type { Context } from "../context";
import { DatasetView } from "./dataset-view";
import { ScoringRun } from "./scoring-run";

const VIEW_TYPE = "misstep.dataset";

/** A custom editor that is not backed by a text document, since VS Code hides large ones from extensions. */
export class DatasetEditor implements vscode.CustomReadonlyEditorProvider {
  /** By the path of the file being scored. */
  readonly scoring = new Map<string, ScoringRun>();
  private readonly views = new Set<DatasetView>();

  constructor(private readonly context: Context) {
    const options = {
      webviewOptions: { retainContextWhenHidden: true },
      supportsMultipleEditorsPerDocument: true,
    };
    context.own(vscode.window.registerCustomEditorProvider(VIEW_TYPE, this, options));
  }

  get active(): DatasetView | undefined {
    return [...this.views].find((view) => view.panel.active);
  }

  viewOf(path: string): DatasetView | undefined {
    return this.active?.path === path ? this.active : [...this.views].find((view) => view.path === path);
  }

  async open(path: string): Promise<DatasetView> {
    const viewColumn = this.viewOf(path)?.panel.viewColumn;
    await vscode.commands.executeCommand("vscode.openWith", vscode.Uri.file(path), VIEW_TYPE, {
      viewColumn,
      preview: false,
    });
    // The command can return before the editor has been resolved.
    for (let tries = 0; !this.viewOf(path) && tries < 200; tries++)
      await new Promise((resume) => setTimeout(resume, 25));
    const view = this.viewOf(path);
    if (!view) throw new InputError(`VS Code did not open ${path} as a dataset.`);
    return view;
  }

  startScoring(path: string): ScoringRun {
    const run = new ScoringRun(path, () => {
      if (run.progress === null) this.scoring.delete(path);
      void vscode.commands.executeCommand("setContext", "misstep.isScoring", this.scoring.size > 0);
      for (const view of this.views) if (view.path === path) view.state.send({ scoring: run.progress });
    });
    this.scoring.set(path, run);
    run.report("Starting");
    return run;
  }

  openCustomDocument(uri: vscode.Uri): vscode.CustomDocument {
    if (uri.scheme !== "file")
      throw new InputError("Misstep reads datasets from disk. Save this one as a file first.");
    return { uri, dispose: () => undefined };
  }

  resolveCustomEditor({ uri }: vscode.CustomDocument, panel: vscode.WebviewPanel): void {
    const scoring = (): string | null => this.scoring.get(uri.fsPath)?.progress ?? null;
    const view = new DatasetView(this.context, uri.fsPath, panel, scoring);
    this.views.add(view);
    panel.onDidDispose(() => {
      this.views.delete(view);
      view.dispose();
    });
  }
}
