import { basename } from "node:path";
import type * as vscode from "vscode";
import { type App, DATASET_FILTER, filesOf, type Target } from "../app";
import { inform } from "../notify";
import { askFiles, askText, pick } from "../prompts";
import { updateSetting } from "../settings";
import { showReport } from "../views/report-panel";
import { modelChoices } from "./model-choices";

const TITLE = "Train from Labels";

export async function train(app: App, target: Target, selected?: vscode.Uri[]): Promise<void> {
  const { context } = app;
  const { files, meta } = await askData(await filesOf(app, target, selected, TITLE));
  const bases = [...(await modelChoices(app, "prm")), ...(await modelChoices(app, "language"))].filter(
    ({ value }) => !/^https?:/i.test(value),
  );
  const base =
    bases.length === 1
      ? bases[0].value
      : await pick(TITLE, bases, "Adapt the built-in model, or fit a new head on an imported one");
  const name = await askName(app, files[0]);
  const params = {
    ...context.input(files, ...(meta ? [meta] : [])),
    labeller: await context.labeller(),
    meta,
    name,
    model: await context.models.request(base),
    imageRoot: context.imagePlace(files[0]).root,
  };

  async function useModel(): Promise<void> {
    await updateSetting("model", name);
    inform(`${name} now rates steps.`);
  }
  await showReport(context, app.datasets, {
    title: `Training: ${name}`,
    beside: files[0],
    async run(call, show) {
      const card = await context.models.call("train", params, {
        ...call,
        onUpdate: (curves) => show({ kind: "training", curves }),
      });
      if (card.better) await useModel();
      return { kind: "training", curves: card.curves, card };
    },
    receive: (message) => message.type === "useModel" && useModel(),
  });
}

async function askData(files: string[]): Promise<{ files: string[]; meta?: string }> {
  let meta: string | undefined;
  for (;;) {
    const next = await pick(TITLE, [
      {
        label: "$(play) Go on",
        description: `with ${files.map((file) => basename(file)).join(", ")}`,
        value: "go",
      },
      { label: "$(add) Add labelled files or label logs…", value: "add" },
      {
        label: "$(law) Weigh the sources against a trusted set…",
        description: meta ? basename(meta) : "learns how much to believe each",
        value: "meta",
      },
    ]);
    if (next === "go") return { files, meta };
    const picked = await askFiles(TITLE, { filters: DATASET_FILTER, canSelectMany: next === "add" });
    if (next === "add") files = [...new Set([...files, ...picked])];
    else [meta] = picked;
  }
}

async function askName({ context }: App, file: string): Promise<string> {
  const taken = new Set(["builtin", ...(await context.files.call("listModels", {})).map(({ name }) => name)]);
  const stem = `${basename(file)
    .split(".")[0]
    .replace(/[^\w-]+/g, "-")}-prm`;
  let value = stem;
  for (let number = 2; taken.has(value); number++) value = `${stem}-${number}`;
  const validateInput = (text: string): string | undefined =>
    taken.has(text.trim())
      ? "There is already a model of this name."
      : /^\w[\w.-]*$/.test(text.trim())
        ? undefined
        : "Use letters, digits, dots and dashes.";
  return askText({ title: TITLE, prompt: "A name for the new model", value, validateInput });
}
