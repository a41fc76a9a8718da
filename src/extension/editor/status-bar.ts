import * as vscode from "vscode";
import type { ModelInfo } from "../../models/types";
import { excerpt } from "../../support/words";
import type { Context } from "../context";
import { setting } from "../settings";
import type { Documents } from "./documents";
import { verdictOf } from "./verdict";

const DEVICE_NAMES: Record<ModelInfo["device"], string> = {
  cpu: "CPU",
  webgpu: "WebGPU",
  cuda: "CUDA",
  dml: "DirectML",
  server: "server",
};

/** The verdict on the active solution, and the model and device behind it. */
export class StatusBar {
  private readonly verdict = vscode.window.createStatusBarItem(
    "verdict",
    vscode.StatusBarAlignment.Right,
    101,
  );
  private readonly model = vscode.window.createStatusBarItem("model", vscode.StatusBarAlignment.Right, 100.9);

  private namedModel?: string;

  constructor(
    private readonly context: Context,
    private readonly documents: Documents,
  ) {
    Object.assign(context.own(this.verdict), { name: "Misstep Verdict" });
    Object.assign(context.own(this.model), { name: "Misstep Model", command: "misstep.chooseModel" });
    context.own(documents.onChange(() => this.update()));
    context.own(vscode.window.onDidChangeActiveTextEditor(() => this.update()));
    context.own(vscode.window.onDidChangeActiveNotebookEditor(() => this.update()));
    context.own(vscode.window.onDidChangeNotebookEditorSelection(() => this.update()));
  }

  private update(): void {
    // The panel beside the solution may have the focus.
    const editors = vscode.window.activeTextEditor
      ? [vscode.window.activeTextEditor]
      : vscode.window.visibleTextEditors;
    const rated =
      editors.map(({ document }) => this.documents.get(document)).find(Boolean) ??
      this.documents.nearestCell();
    void vscode.commands.executeCommand("setContext", "misstep.isRated", rated !== undefined);
    for (const item of [this.verdict, this.model]) item[rated ? "show" : "hide"]();
    if (!rated) return;

    const { model, ratingError } = rated.subject.known;
    Object.assign(this.verdict, verdictOf(rated));
    this.verdict.backgroundColor = ratingError
      ? new vscode.ThemeColor("statusBarItem.errorBackground")
      : undefined;
    // Between two ratings by one model, its name and device stay as they are.
    if (!model && !ratingError && this.namedModel === setting("model")) return;
    this.namedModel = setting("model");
    const note = this.context.models.gpuFailure ?? model?.deviceNote;
    const triage = model?.kind === "builtin" ? "A small model, whose scores are rough estimates. " : "";
    this.model.text =
      model && !ratingError
        ? `${excerpt(model.name, 32)} · ${DEVICE_NAMES[model.device]}`
        : excerpt(setting("model"), 32);
    this.model.tooltip = `${triage}${note ? `${note}\n` : ""}Click to choose the model that rates steps.`;
  }
}
