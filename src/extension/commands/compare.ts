import * as vscode from "vscode";
import {
  responseStart,
  type StatedQuestion,
  statedQuestion,
  sureQuestion,
} from "../../judge/stated-question";
import { pairOf } from "../../judge/subjects";
import type { Comparison, Pair, QuotePlace } from "../../judge/types";
import { normalText } from "../../solution/problem";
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
    canRepeat: true,
    async run(call, show, isRepeat) {
      const report = (comparison: Comparison): Report => ({ kind: "comparison", comparison, pair, names });
      const judge = await context.models.judge();
      const params = { judge: { ...judge, options: { ...judge.options, fresh: isRepeat } }, pair };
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
  const stated = documents.map((document) => statedQuestion(document.getText()));
  const problem = sureQuestion(stated) ?? (await askQuestion(stated));
  const starts = stated.map((file) => responseStart(file, problem));
  const [a, b] = documents.map((document, at) => document.getText().slice(starts[at]).trimEnd());
  const path = uris[0].scheme === "file" ? uris[0].fsPath : undefined;
  return {
    pair: { problem, a, b, imagePlace: path ? context.imagePlace(path) : undefined },
    names: namesOf(uris),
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

function askQuestion(stated: StatedQuestion[]): Promise<string> {
  const guesses = stated.map(({ text }) => normalText(text)).filter(Boolean);
  return askText({
    title: TITLE,
    prompt: `${guesses.length > 1 ? "The files state different questions. " : ""}What question do both files answer?`,
    value: guesses[0],
    validateInput: (text) => (text.trim() ? undefined : "The judge needs the question."),
  });
}

/** With as many of their folders as it takes to tell them apart. */
function namesOf(uris: vscode.Uri[]): [string, string] {
  const [a, b] = uris.map(({ path }) => path.split("/"));
  let kept = 1;
  while (kept < a.length && a.at(-kept) === b.at(-kept)) kept++;
  return [a.slice(-kept).join("/"), b.slice(-kept).join("/")];
}
