import { basename } from "node:path";
import * as vscode from "vscode";
import { isJudgeRater } from "../../models/names";
import { tokenWords } from "../../support/token-tally";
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
  // A judge that rates would be asked about every row just to find the doubted ones.
  const doubter = isJudgeRater(setting("model")) ? "builtin" : setting("model");
  const scope = await pick<{ onlyDoubted?: true; label?: true }>(title, [
    {
      label: `Only the rows that ${doubter} flags`,
      description: "much quicker",
      value: { onlyDoubted: true },
    },
    { label: "Every row", value: {} },
    {
      label: "Label the dataset",
      description: "all rows; the verdicts are stored as model-labelled, to review and train on",
      value: { label: true },
    },
  ]);
  const { model: judge, options: asking } = await context.models.judge();
  const params = {
    ...context.input([path]),
    judge,
    asking,
    concurrency: setting("judge.concurrency") ?? undefined,
    imageRoot: context.imagePlace(path).root,
    ...scope,
    model: await context.models.request(doubter),
  };
  const { summary } = await withProgress(basename(path), (call) =>
    context.models.call("judge", params, call),
  );
  const { out, rows, skipped, failed, firstFailure, verdicts, tokens, labels } = summary!;
  const tallies = Object.entries({ ...verdicts, skipped, failed }).filter(([, amount]) => amount > 0);
  const outcome = tallies
    .map(([verdict, amount]) => `${amount} ${verdict === "none" ? "without a verdict" : verdict}`)
    .join(", ");
  const sentences = [
    `Judged ${count(rows, "row")}: ${outcome}.`,
    firstFailure && `Running it again retries the failures. ${firstFailure}`,
    tokens && `It used ${tokenWords(tokens)}.`,
    labels
      ? `It labelled ${count(labels.solutions, "solution")}.`
      : "Explain on a judged row now answers at once.",
  ];
  inform(sentences.filter(Boolean).join(" "), {
    ...(labels?.solutions && { "Review Its Labels": () => review(app, path) }),
    ...(out && {
      "Open the Results": () => vscode.commands.executeCommand("vscode.open", vscode.Uri.file(out)),
    }),
  });
}

async function review({ datasets }: App, path: string): Promise<void> {
  const view = await datasets.open(path);
  await view.changeQuery({ mode: "list", order: { column: "review_order" } });
}
