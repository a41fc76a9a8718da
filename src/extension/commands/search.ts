import { basename } from "node:path";
import * as vscode from "vscode";
import type { SearchOptions, SearchSummary } from "../../search/types";
import { problemOf } from "../../solution/parse";
import { InputError } from "../../support/errors";
import { count } from "../../support/words";
import { activeUri, type App, DATASET_NAME, fileOf, stepOf, type Target, uriOf } from "../app";
import { inform, withProgress } from "../notify";
import { askCount, pick } from "../prompts";
import { showReport } from "../views/report-panel";
import { needLanguageModel } from "./set-up-judge";

const TITLE = "Search for Solutions";

/** A beam search on the open problem, or sampling or beam search on every problem of a dataset. */
export async function search(app: App, target: Target): Promise<void> {
  const uri = uriOf(target) ?? activeUri(app);
  await needLanguageModel(app, "generator");
  if (uri && !DATASET_NAME.test(uri.path))
    return searchOne(app, await vscode.workspace.openTextDocument(uri));

  const { context } = app;
  const source = context.source(await fileOf(app, target, TITLE));
  const method = await pick<SearchOptions["method"]>(TITLE, [
    { label: "Sample whole solutions", description: "a pool for best-of-N", value: "sample" },
    { label: "Beam search", description: "step by step, guided by the PRM", value: "beam" },
  ]);
  const samples =
    method === "sample" ? await askCount(TITLE, "How many solutions for each problem?", 8) : undefined;
  const params = {
    ...context.input([source.path]),
    imageRoot: context.imagePlace(source.path).root,
    model: (await context.models.rater()).model,
    generator: await context.models.generator(),
    samples,
  };
  if (method === "sample")
    return announce(
      await withProgress(basename(source.path), (call) => context.models.call("search", params, call)),
    );
  await showReport(context, app.datasets, {
    title: `Beam search: ${basename(source.path)}`,
    beside: source.path,
    async run(call, show) {
      announce(
        await context.models.call("search", params, {
          ...call,
          onUpdate: (tree) => show({ kind: "beam", tree }),
        }),
      );
      return null;
    },
  });
}

async function searchOne({ context, datasets }: App, document: vscode.TextDocument): Promise<void> {
  const problem = problemOf(document.getText());
  if (!problem) throw new InputError("Write a problem in this file first.");
  const rater = await context.models.rater();
  const model = {
    ...rater.model,
    imagePlace: document.isUntitled ? undefined : context.imagePlace(document.uri.fsPath),
  };
  const params = { ...rater, model, generator: await context.models.generator(), problem };
  await showReport(context, datasets, {
    title: `Beam search: ${basename(document.fileName)}`,
    run: async (call, show) => ({
      kind: "beam",
      tree: await context.models.call("beamSearch", params, {
        ...call,
        onUpdate: (tree) => show({ kind: "beam", tree }),
      }),
    }),
  });
}

function announce({ out, problems, failed, graded, solved }: SearchSummary): void {
  const run = (command: string) => () => vscode.commands.executeCommand(command, vscode.Uri.file(out!));
  const outcome =
    (graded > 0 ? ` The best-ranked solution is right for ${solved} of ${graded}.` : "") +
    (failed > 0 ? ` ${failed} failed.` : "");
  inform(`Wrote solutions for ${count(problems, "problem")} to ${basename(out!)}.${outcome}`, {
    Open: run("misstep.openDataset"),
    "Best-of-N": run("misstep.bestOfN"),
  });
}

export async function suggestStep(app: App, target: Target): Promise<void> {
  await needLanguageModel(app, "generator");
  const { rated, step } = await stepOf(app, target);
  app.panel.show(rated.document, false);
  rated.revealStep(step);
  await rated.subject.act({ type: "suggest", step });
}
