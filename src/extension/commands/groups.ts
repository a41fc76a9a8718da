import { statSync } from "node:fs";
import { basename } from "node:path";
import type * as vscode from "vscode";
import { NAMED_BY_USERS } from "../../audit/json";
import type { Audit } from "../../audit/types";
import { snakeCaseKeys } from "../../support/snake-case";
import { type App, DATASET_FILTER, fileOf, type Target } from "../app";
import { askFiles } from "../prompts";
import { showReport } from "../views/report-panel";

const pathsOf = (selected: unknown): string[] | undefined =>
  Array.isArray(selected) && selected.length > 1 ? selected.map((uri: vscode.Uri) => uri.fsPath) : undefined;

/** Several runs that are selected in the Explorer overlay on the same charts. */
export async function reportOnRun(app: App, target: Target, selected?: vscode.Uri[]): Promise<void> {
  const files = pathsOf(selected) ?? [await fileOf(app, target, "Report on a Run")];
  await showAudit(app, `Run: ${files.map((file) => basename(file)).join(", ")}`, files);
}

export async function compareEvaluations(app: App, target: Target, selected?: vscode.Uri[]): Promise<void> {
  // The Explorer gives them by name, and the one that was written first is more likely the earlier.
  const files = pathsOf(selected)?.sort((a, b) => statSync(a).mtimeMs - statSync(b).mtimeMs) ?? [
    await fileOf(app, target, "Compare Two Evaluations"),
    ...(await askFiles("The later evaluation", { filters: DATASET_FILTER })),
  ];
  await showAudit(app, files.map((file) => basename(file)).join(" → "), files);
}

/** The report follows its files for as long as it is open. */
function showAudit({ context, datasets }: App, title: string, files: string[]): Promise<void> {
  /** The fields that the saved JSON of these reports has had since 0.2. */
  async function releasedFields({ comparisons }: Audit): Promise<unknown> {
    if (files.length > 1) return comparisons[0]?.changes;
    const { total, steps } = await context.models.call(
      "groups",
      { ...context.input(files), byStep: true },
      {},
    );
    return { total, steps: steps!.filter(({ step }) => step !== null) };
  }
  return showReport(context, datasets, {
    title,
    beside: files[0],
    async run(call, show) {
      const onUpdate = (audit: Audit): void => show({ kind: "run", audit }, true);
      await context.models.call("report", { ...context.input(files), follow: true }, { ...call, onUpdate });
      return null;
    },
    moreJson: async (report) =>
      report.kind === "run"
        ? (snakeCaseKeys(await releasedFields(report.audit), NAMED_BY_USERS) as object)
        : undefined,
  });
}
