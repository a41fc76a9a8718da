import { basename } from "node:path";
import type * as vscode from "vscode";
import type { ModelRequest } from "../../models/types";
import { InputError } from "../../support/errors";
import { count } from "../../support/words";
import { type App, DATASET_FILTER, filesOf, type Target } from "../app";
import { inform } from "../notify";
import { askFiles, type Choice, pickMany } from "../prompts";
import { setting, updateSetting } from "../settings";
import { showReport } from "../views/report-panel";
import { modelChoices } from "./model-choices";

const TITLE = "Evaluate";

interface Contender {
  model: string;
  isJudge: boolean;
}

const RECORDED: Contender = { model: "", isJudge: true };

export async function evaluate(app: App, target: Target, selected?: vscode.Uri[]): Promise<void> {
  const { context } = app;
  const files = await filesOf(app, target, selected, TITLE);
  const areRuns = app.datasets.viewOf(files[0])?.status?.format === "Agent runs";
  const all = await askContenders(app, areRuns);
  const chosen = all.filter((each) => each !== RECORDED);
  const [recorded] = all.includes(RECORDED)
    ? await askFiles("The recorded labels", { filters: DATASET_FILTER })
    : [];
  const requests = (isJudge: boolean): Promise<ModelRequest[]> =>
    Promise.all(
      chosen.filter((each) => each.isJudge === isJudge).map(({ model }) => context.models.request(model)),
    );
  // A threshold belongs to one model, so with two each keeps its own default.
  const threshold = chosen.length === 1 ? setting("thresholds")[chosen[0].model] : undefined;
  const params = {
    ...context.input(files),
    labeller: await context.labeller(),
    model: await requests(false),
    judge: await requests(true),
    recorded,
    asking: (await context.models.judge()).options,
    threshold,
    reducer: setting("reducer"),
    imageRoot: context.imagePlace(files[0]).root,
  };

  await showReport(context, app.datasets, {
    title: `Evaluation: ${files.length === 1 ? basename(files[0]) : count(files.length, "file")}`,
    beside: files[0],
    run: async (call) => ({
      kind: "evaluation",
      evaluation: await context.models.call("evaluate", params, call),
    }),
    async receive(message) {
      if (message.type !== "useThreshold") return;
      const { model } = chosen[message.model];
      await updateSetting("thresholds", { ...setting("thresholds"), [model]: message.threshold });
      inform(`${model} now uses the threshold ${message.threshold}.`);
    },
  });
}

async function askContenders(app: App, areRuns: boolean): Promise<Contender[]> {
  const [scorers, judges] = await Promise.all([modelChoices(app, "prm"), modelChoices(app, "language")]);
  const choices: Choice<Contender>[] = [
    // The built-in model gives a run no score.
    ...scorers
      .filter(({ value }) => !areRuns || value !== "builtin")
      .map((choice, at) => ({
        ...choice,
        picked: at === 0,
        value: { model: choice.value, isJudge: false },
      })),
    ...judges.map((choice) => ({
      ...choice,
      description: "as a judge",
      value: { model: choice.value, isJudge: true },
    })),
    ...(areRuns ? [{ label: "Labels recorded in another file", value: RECORDED }] : []),
  ];
  if (choices.length === 1) return [choices[0].value];
  const chosen = await pickMany(TITLE, choices, "Choose one model, or two to see them side by side");
  if (chosen.length < 1 || chosen.length > 2) throw new InputError("Choose one model or two.");
  // The report lists the models before the judges.
  return chosen.toSorted((a, b) => Number(a.isJudge) - Number(b.isJudge));
}
