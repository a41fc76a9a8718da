import { basename } from "node:path";
import type * as vscode from "vscode";
import { excerptOfMath } from "../../solution/excerpt";
import { count } from "../../support/words";
import { type App, DATASET_FILTER, fileOf, type Target } from "../app";
import { warn } from "../notify";
import { askFiles } from "../prompts";
import { showReport } from "../views/report-panel";

export async function reportOnRun(app: App, target: Target): Promise<void> {
  const { context } = app;
  const file = await fileOf(app, target, "Report on a Run");
  await showReport(context, app.datasets, {
    title: `Run: ${basename(file)}`,
    beside: file,
    async run(call) {
      const { run, failures } = await context.models.call(
        "groups",
        { ...context.input([file]), byStep: true },
        call,
      );
      if (failures.length > 0)
        warn(`Left out ${count(failures.length, "row")}. The first: ${failures[0].error}`);
      return { kind: "run", run: run!, file };
    },
  });
}

export async function compareEvaluations(app: App, target: Target, selected?: vscode.Uri[]): Promise<void> {
  const { context } = app;
  const title = "Compare Two Evaluations";
  const files =
    Array.isArray(selected) && selected.length === 2
      ? selected.map((uri) => uri.fsPath)
      : [
          await fileOf(app, target, title),
          ...(await askFiles("The later evaluation", { filters: DATASET_FILTER })),
        ];
  await showReport(context, app.datasets, {
    title: files.map((file) => basename(file)).join(" → "),
    beside: files[0],
    async run(call) {
      const { changes } = await context.models.call("groups", context.input(files), call);
      const shown = changes!.changes.map((change) => ({
        ...change,
        problem: excerptOfMath(change.problem, 160),
      }));
      return { kind: "changes", changes: { ...changes!, changes: shown }, files };
    },
  });
}
