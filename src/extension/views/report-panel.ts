import * as vscode from "vscode";
import { reportHtml } from "../../audit/html";
import { auditJson } from "../../audit/json";
import type { CallOptions } from "../../engine/client";
import { writeFileAtomically } from "../../support/atomic-file";
import { isCancellation, messageOf } from "../../support/errors";
import type { Progress } from "../../support/job";
import { noteOwnOutput } from "../../support/own-outputs";
import { progressNarrator } from "../../support/progress-text";
import { snakeCaseKeys } from "../../support/snake-case";
import { guardOutput } from "../../support/write-guard";
import { storedCard } from "../../train/card";
import type { Context } from "../context";
import { warn } from "../notify";
import { askWhereToSave } from "../prompts";
import type { FromReport, Report, ToReport } from "../webview-protocol";
import type { DatasetEditor } from "./dataset-editor";
import { connectWebview } from "./webview";

export interface ReportRun {
  title: string;
  /** Saved plots and JSON go beside this file, unless the user says otherwise. */
  beside?: string;
  /** `show` may be called any number of times before the last report is returned. One that follows a run `isWhole`. */
  run(
    options: CallOptions<never>,
    show: (report: Report, isWhole?: boolean) => void,
    isRepeat: boolean,
  ): Promise<Report | null>;
  /** Offers Ask again. A failed run of this kind leaves no half-written report. */
  canRepeat?: boolean;
  /** More fields for the saved JSON. */
  moreJson?(report: Report): Promise<object | undefined>;
  /** For the buttons that only this kind of report has. */
  receive?(message: FromReport, report: Report): unknown;
}

/** Runs long work in a panel of its own, which shows its progress and then its report. Closing it cancels. */
export async function showReport(
  context: Context,
  datasets: DatasetEditor,
  { title, beside, run, canRepeat, moreJson, receive }: ReportRun,
): Promise<void> {
  const panel = vscode.window.createWebviewPanel("misstep.report", title, vscode.ViewColumn.Active, {
    retainContextWhenHidden: true,
    enableFindWidget: true,
  });
  let controller = new AbortController();
  panel.onDidDispose(() => controller.abort());
  let state: ToReport = { type: "report", title, report: null, progress: "Starting", canRepeat };
  const update = (change: Partial<ToReport>): void => post((state = { ...state, ...change }));

  async function save(name: string, content: string): Promise<void> {
    // The dialog asks before it replaces a file, but one slip there must not cost a dataset.
    const inputs = beside ? [beside] : [];
    const path = await guardOutput({ path: await askWhereToSave(beside, name), inputs, isImplied: true });
    await writeFileAtomically(path, content);
    await noteOwnOutput(path);
  }

  const post = connectWebview<ToReport, FromReport>(context, panel, "report", {
    ready: () => update({}),
    async receive(message) {
      if (message.type === "stop") return controller.abort();
      if (message.type === "repeat") return state.progress ? undefined : void start(true);
      if (message.type === "openRow")
        return (await datasets.open(message.file)).show(message.row, message.attempt);
      if (message.type === "openRows")
        return (await datasets.open(message.file)).changeQuery({ filters: message.filters, search: "" });
      if (message.type === "saveHtml" && state.report?.kind === "run")
        return save(
          "report.html",
          await reportHtml(state.report.audit, context.extension.asAbsolutePath("dist/webview")),
        );
      if (message.type === "saveSvg") return save(`${message.name}.svg`, message.svg);
      if (message.type === "saveJson") {
        const report = state.report!;
        const json = { ...(await moreJson?.(report)), ...(jsonOf(report) as object) };
        return save(`${report.kind}.json`, `${JSON.stringify(json, null, 2)}\n`);
      }
      return receive?.(message, state.report!);
    },
  });

  await start(false);

  async function start(isRepeat: boolean): Promise<void> {
    if (isRepeat) {
      controller = new AbortController();
      update({ report: null, error: undefined, progress: "Starting" });
    }
    const narrate = progressNarrator();
    try {
      const options = {
        signal: controller.signal,
        onNotice: warn,
        onProgress: (progress: Progress) => update({ progress: narrate(progress) }),
      };
      const report = await run(
        options,
        (shown, isWhole) => update({ report: shown, ...(isWhole && { progress: null }) }),
        isRepeat,
      );
      update({ report: report ?? state.report, progress: null });
    } catch (error) {
      const stopped = canRepeat ? "Stopped." : "Stopped. Run the command again to go on from here.";
      update({
        progress: null,
        error: isCancellation(error) ? stopped : messageOf(error),
        ...(canRepeat && { report: null }),
      });
    }
  }
}

/** Spelt as the CLI spells it. */
function jsonOf(report: Report): unknown {
  switch (report.kind) {
    case "evaluation":
      return snakeCaseKeys(report.evaluation);
    case "best-of-n":
      return snakeCaseKeys(report.report);
    case "run":
      return auditJson(report.audit);
    case "beam":
      return snakeCaseKeys(report.tree);
    case "comparison":
      return snakeCaseKeys(report.comparison);
    case "training":
      return report.card ? storedCard(report.card) : snakeCaseKeys(report.curves);
  }
}
