import { basename } from "node:path";
import * as vscode from "vscode";
import { count } from "../../support/words";
import { type App, fileOf, solutionOf, stepOf, type Target } from "../app";
import { inform, withProgress } from "../notify";
import { pick } from "../prompts";
import { setting } from "../settings";
import { needLanguageModel } from "./set-up-judge";

/** With no judge the panel opens all the same: it has a checklist, and the button that sets one up. */
export async function explain(app: App, target: Target): Promise<void> {
  const inDataset = target ? undefined : app.datasets.active?.openRow?.subject;
  const rated = inDataset ? undefined : await solutionOf(app, target);
  if (rated) app.panel.show(rated.document, false);
  await (inDataset ?? rated!.subject).act({ type: "explain" });
}

export async function explainStep(app: App, target: Target): Promise<void> {
  const { rated, step } = await stepOf(app, target);
  app.panel.show(rated.document, false);
  rated.revealStep(step);
  await rated.subject.act({ type: "explain", step });
}

export async function judgeDataset(app: App, target: Target): Promise<void> {
  const { context } = app;
  const title = "Judge Dataset";
  const path = await fileOf(app, target, title);
  await needLanguageModel(app, "judge");
  const onlyDoubted = await pick(title, [
    { label: `Only the rows that ${setting("model")} doubts`, description: "much quicker", value: true },
    { label: "Every row", value: false },
  ]);
  const { model: judge, options: asking } = await context.models.judge();
  const params = {
    ...context.input([path]),
    judge,
    asking,
    imageRoot: context.imagePlace(path).root,
    onlyDoubted,
    model: (await context.models.rater()).model,
  };
  const { summary } = await withProgress(basename(path), (call) =>
    context.models.call("judge", params, call),
  );
  const { out, rows, skipped, failed, verdicts } = summary!;
  const tallies = Object.entries({ ...verdicts, skipped, failed }).filter(([, amount]) => amount > 0);
  const outcome = tallies
    .map(([verdict, amount]) => `${amount} ${verdict === "none" ? "without a verdict" : verdict}`)
    .join(", ");
  inform(`Judged ${count(rows, "row")}: ${outcome}. Explain on a judged row now answers at once.`, {
    "Open the Results": () => vscode.commands.executeCommand("vscode.open", vscode.Uri.file(out!)),
  });
}
