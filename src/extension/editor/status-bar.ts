import * as vscode from "vscode";
import type { ModelInfo } from "../../models/types";
import { count, excerpt } from "../../support/words";
import type { Context } from "../context";
import { setting } from "../settings";
import type { Documents } from "./documents";
import type { RatedDocument } from "./rated-document";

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
  }

  private update(): void {
    // The panel beside the solution may have the focus.
    const editors = vscode.window.activeTextEditor
      ? [vscode.window.activeTextEditor]
      : vscode.window.visibleTextEditors;
    const rated = editors.map(({ document }) => this.documents.get(document)).find(Boolean);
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
    const triage = model?.kind === "builtin" ? "A small model, for triage. " : "";
    this.model.text =
      model && !ratingError
        ? `${excerpt(model.name, 32)} · ${DEVICE_NAMES[model.device]}`
        : excerpt(setting("model"), 32);
    this.model.tooltip = `${triage}${note ? `${note}\n` : ""}Click to choose the model that rates steps.`;
  }
}

function verdictOf({
  isStale,
  subject,
}: RatedDocument): Pick<vscode.StatusBarItem, "text" | "tooltip" | "command"> {
  const { rating, ratingError } = subject.known;
  const toPanel = { command: "misstep.showPanel", tooltip: "Show the steps" };
  if (ratingError && !isStale) return { ...toPanel, text: "$(error) Not rated", tooltip: ratingError };
  if (isStale || !rating) return { ...toPanel, text: "$(loading~spin) Rating steps" };
  const { levels } = subject;
  const step = subject.firstMarked;
  if (step >= 0) {
    const text = `$(warning) Step ${step + 1} ${levels[step] === "proved" ? "is wrong" : "may be wrong"}`;
    return { text, command: "misstep.goToFirstError", tooltip: "Go to the first error" };
  }
  if (rating.lowConfidence)
    return { ...toPanel, text: "$(question) Low confidence", tooltip: rating.lowConfidence };
  const unscored = levels.filter((level) => level === "unscored").length;
  if (unscored > 0 || levels.length === 0)
    return {
      ...toPanel,
      text: `$(question) ${unscored ? `${count(unscored, "step")} not rated` : "No steps"}`,
    };
  return { ...toPanel, text: `$(check) No likely error in ${count(levels.length, "step")}` };
}
