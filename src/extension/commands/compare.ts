import { basename } from "node:path";
import * as vscode from "vscode";
import { pairOf } from "../../judge/subjects";
import type { Comparison, Pair, QuotePlace } from "../../judge/types";
import { parseSolution } from "../../solution/parse";
import { InputError } from "../../support/errors";
import { type App, DATASET_NAME, type Target, uriOf } from "../app";
import { askFiles, askText } from "../prompts";
import { showReport } from "../views/report-panel";
import type { Report } from "../webview-protocol";
import { needLanguageModel } from "./set-up-judge";

const TITLE = "Compare Two Responses";

interface Contest {
  pair: Pair;
  names: [string, string];
  path?: string;
  reveal?(place: QuotePlace): unknown;
}

/** Compares the open pair of a dataset, or two files. */
export async function compare(app: App, target: Target, selected?: vscode.Uri[]): Promise<void> {
  const { context } = app;
  const { pair, names, path, reveal } = rowContest(app, target) ?? (await fileContest(app, target, selected));
  await needLanguageModel(app, "judge");
  await showReport(context, app.datasets, {
    title: `Compare: ${names.join(" and ")}`,
    beside: path,
    async run(call, show) {
      const report = (comparison: Comparison): Report => ({ kind: "comparison", comparison, pair, names });
      const params = { judge: await context.models.judge(), pair };
      return report(
        await context.models.call("compare", params, {
          ...call,
          onUpdate: (partial) => show(report(partial)),
        }),
      );
    },
    receive: (message) => message.type === "reveal" && reveal?.(message.place),
  });
}

function rowContest({ context, datasets }: App, target: Target): Contest | undefined {
  const path = uriOf(target)?.fsPath;
  const view = path ? datasets.viewOf(path) : datasets.active;
  if (!view) return undefined;
  const example = view.openRow?.example;
  if (example?.kind !== "preference") throw new InputError("Select a row that holds a pair of responses.");
  return { pair: pairOf(example, context.imagePlace(view.path)), names: ["A", "B"], path: view.path };
}

async function fileContest({ context }: App, target: Target, selected: vscode.Uri[] = []): Promise<Contest> {
  const active = uriOf(target) ?? vscode.window.activeTextEditor?.document.uri;
  const uris =
    selected.length === 2 ? [...selected] : active && !DATASET_NAME.test(active.path) ? [active] : [];
  while (uris.length < 2)
    uris.push(vscode.Uri.file((await askFiles(`${TITLE}: choose response ${"AB"[uris.length]}`))[0]));
  const documents = await Promise.all(uris.map((uri) => vscode.workspace.openTextDocument(uri)));
  const parsed = documents.map((document) => parseSolution(document.getText()));

  // The first paragraph of a bare response is no problem, however much it looks like one.
  const [first, second] = parsed.map(({ problem }) => problem.text);
  const statesProblem = parsed.map(
    ({ isPlainlySolution }) => isPlainlySolution || (first !== "" && first === second),
  );
  const problem =
    parsed[statesProblem.indexOf(true)]?.problem.text ??
    (await askText({ title: TITLE, prompt: "What question do both files answer?" }));
  const starts = parsed.map(({ steps }, at) => (statesProblem[at] ? (steps[0]?.start ?? 0) : 0));
  const [a, b] = documents.map((document, at) => document.getText().slice(starts[at]).trimEnd());
  const path = uris[0].scheme === "file" ? uris[0].fsPath : undefined;
  return {
    pair: { problem, a, b, imagePlace: path ? context.imagePlace(path) : undefined },
    names: [basename(uris[0].path), basename(uris[1].path)],
    path,
    reveal({ part, span }) {
      const at = ["A", "B"].indexOf(part);
      if (at < 0) return undefined;
      const [start, end] = [span.start, span.end].map((offset) =>
        documents[at].positionAt(starts[at] + offset),
      );
      return vscode.window.showTextDocument(documents[at], {
        selection: new vscode.Range(start, end),
        viewColumn: vscode.ViewColumn.Beside,
        preserveFocus: true,
      });
    },
  };
}
