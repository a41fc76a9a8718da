import { basename, join } from "node:path";
import * as vscode from "vscode";
import type { ModelRequest } from "../../models/types";
import type { Recipe } from "../../train/bundle/types";
import { count } from "../../support/words";
import { type App, filesOf, type Target } from "../app";
import { inform, withProgress } from "../notify";
import { askFiles, askWhereToSave, type Choice, pick } from "../prompts";
import { modelChoices } from "./model-choices";
import { needLanguageModel } from "./set-up-judge";

const TITLE = "Create Training Bundle";

const RECIPES: Choice<Recipe | "traces" | "unlabelled">[] = [
  { label: "prm", description: "a process reward model from step labels, by LoRA", value: "prm" },
  { label: "sft", description: "fine-tuning on the good solutions", value: "sft" },
  {
    label: "sft on unlabelled solutions too",
    description: "for an ordinary fine-tuning set",
    value: "unlabelled",
  },
  {
    label: "sft on judge traces",
    description: "fine-tuning a judge on chains that a judge writes now, from pairs",
    value: "traces",
  },
  { label: "grpo", description: "reinforcing a judge's correct verdicts on pairs", value: "grpo" },
];

export async function createBundle(app: App, target: Target, selected?: vscode.Uri[]): Promise<void> {
  const { context } = app;
  const files = await filesOf(app, target, selected, TITLE);
  const chosen = await pick(TITLE, RECIPES, "A folder that trains on GPUs with one command");
  const recipe = chosen === "traces" || chosen === "unlabelled" ? "sft" : chosen;
  const judges = chosen === "traces" ? await askJudges(app) : undefined;
  const base = recipe === "grpo" ? await askStudent() : undefined;
  const out = await askWhereToSave(
    files[0],
    `${basename(files[0]).split(".")[0]}-${recipe}-bundle`,
    "A new folder for the bundle",
  );

  const params = {
    ...context.input(files),
    labeller: await context.labeller(),
    recipe,
    out,
    base,
    ...judges,
    // A student keeps the prompt that it was taught with.
    asking: judges || (recipe === "grpo" && !base) ? (await context.models.judge()).options : undefined,
    trustUnlabelled: chosen === "unlabelled",
  };
  const { trainRows, validationRows, command, conflicts } = await withProgress(TITLE, (call) =>
    context.models.call("bundle", params, call),
  );
  inform(
    `${basename(out)} has ${count(trainRows, "row")} to train on and ${validationRows} to validate. Run ${command} in it. ${conflicts.summary ?? ""}`.trim(),
  );
  await vscode.commands.executeCommand("vscode.open", vscode.Uri.file(join(out, "README.md")));
}

async function askStudent(): Promise<string | undefined> {
  const choices = [
    {
      label: "A bundle of judge traces…",
      description: "or a judge's checkpoint; its prompt is kept",
      value: true,
    },
    { label: "The default base", description: "it learns only if it already writes verdicts", value: false },
  ];
  if (!(await pick(TITLE, choices, "Which model is to be reinforced?"))) return undefined;
  const [folder] = await askFiles("The bundle or checkpoint", {
    canSelectFolders: true,
    canSelectFiles: false,
  });
  return folder;
}

async function askJudges(app: App): Promise<{ judge: ModelRequest; corrector: ModelRequest }> {
  await needLanguageModel(app, "judge");
  const second = await pick(
    TITLE,
    modelChoices(app, "language"),
    "Which judge corrects the chains that reach the wrong verdict?",
  );
  const { models } = app.context;
  return { judge: (await models.judge()).model, corrector: (await models.judge(second)).model };
}
