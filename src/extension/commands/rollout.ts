import { basename } from "node:path";
import { count } from "../../support/words";
import { type App, DATASET_NAME, labelledFileOf, type Target } from "../app";
import { inform, withProgress } from "../notify";
import { askCount, askText, pick } from "../prompts";
import { needLanguageModel } from "./set-up-judge";

const TITLE = "Label by Rollouts";

export async function rollout(app: App, target: Target): Promise<void> {
  const { context } = app;
  const source = context.source(await labelledFileOf(app, target, TITLE));
  const goldAnswer = DATASET_NAME.test(source.path)
    ? undefined
    : await askText({ title: TITLE, prompt: "What is the right final answer?" });
  await needLanguageModel(app, "generator");
  const binarySearch = await pick(TITLE, [
    { label: "Find the first error", description: "by binary search; much quicker", value: true },
    { label: "Label every step", description: "a soft label for each", value: false },
  ]);
  const rollouts = await askCount(TITLE, "How many completions from each step?", 8);
  const params = {
    ...context.input([source.path]),
    imageRoot: context.imagePlace(source.path).root,
    generator: await context.models.generator(),
    rollouts,
    binarySearch,
    goldAnswer,
  };
  const { rows, failed, labelledSteps } = await withProgress(basename(source.path), (call) =>
    context.models.call("rollout", params, call),
  );
  const failures = failed > 0 ? ` ${count(failed, "row")} failed.` : "";
  inform(
    `Labelled ${count(labelledSteps, "step")} in ${count(rows, "row")}. The log holds them as model-labelled.${failures}`,
    {
      Open: () => app.datasets.open(source.path),
    },
  );
}
