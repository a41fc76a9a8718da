import { basename } from "node:path";
import { KNOWN_MODELS } from "../../models/catalogue";
import type {
  ImportRequest,
  ImportResult,
  KnownModel,
  ModelRole,
  ModelSummary,
  Precision,
} from "../../models/types";
import { formatBytes } from "../../support/words";
import type { App } from "../app";
import { HUB_TOKEN } from "../models";
import { inform, withProgress } from "../notify";
import { askFiles, askText, type Choice, confirm, pick, separator } from "../prompts";
import { updateSetting } from "../settings";

const TITLE = "Add Model";

const PRECISIONS: Choice<Precision | undefined>[] = [
  {
    label: "int8",
    description: "recommended: half the download's size, with scores close to the original's",
    value: undefined,
  },
  { label: "int4", description: "a quarter of the download's size, but scores drift", value: "int4" },
  { label: "fp32", description: "exact, and twice the download's size", value: "fp32" },
];

/** Imports a model and starts using it. With `given`, only what the checkpoint leaves open is asked. */
export async function addModel(app: App, given?: ImportRequest | ModelRole): Promise<ModelSummary> {
  const { context } = app;
  const request =
    typeof given === "object" && given.source
      ? { ...given }
      : await askRequest(app, typeof given === "string" ? given : undefined);
  request.token = await context.extension.secrets.get(HUB_TOKEN);
  const run = (): Promise<ImportResult> =>
    withProgress(`Adding ${basename(request.source)}`, (call) =>
      context.models.call("importModel", request, call),
    );

  let result = await run();
  while ("askFamily" in result) {
    const choices = result.askFamily.map(({ family, label, description }) => ({
      label,
      detail: description,
      value: family,
    }));
    request.family = await pick(TITLE, choices, "The checkpoint does not say what kind of model it is");
    result = await run();
  }
  const { name, role, bytes } = result.model;
  await updateSetting(role === "prm" ? "model" : "judge.model", name);
  context.announceModelChange();
  inform(
    `Added ${name} (${formatBytes(bytes)}). It ${role === "prm" ? "now rates steps" : "is now the judge"}.`,
  );
  return result.model;
}

async function askRequest({ context }: App, role?: ModelRole): Promise<ImportRequest> {
  const group = (wanted: ModelRole, title: string): Choice<KnownModel>[] =>
    role && role !== wanted
      ? []
      : [separator(title), ...KNOWN_MODELS.filter((model) => model.role === wanted).map(describe)];
  const chosen = await pick<KnownModel | "folder" | "hub">(
    TITLE,
    [
      ...group("prm", "Process reward models"),
      ...group("language", "Judges"),
      separator("Others"),
      {
        label: "$(folder) A folder on this machine…",
        description: "a Hugging Face checkpoint or LoRA adapter",
        value: "folder",
        alwaysShow: true,
      },
      { label: "$(cloud-download) Another model on the Hugging Face Hub…", value: "hub", alwaysShow: true },
    ],
    "A model is downloaded once, converted on this machine and run on its GPU",
  );
  const source =
    chosen === "folder"
      ? (await askFiles(TITLE, { canSelectFolders: true, canSelectFiles: false }))[0]
      : chosen === "hub"
        ? await askText({ title: TITLE, prompt: "The model's id", placeHolder: "Qwen/Qwen2.5-Math-PRM-7B" })
        : chosen.id;
  const precision = /ONNX/.test(source) ? undefined : await pick(TITLE, PRECISIONS, "Choose a precision");
  const name = basename(source).split("@")[0];
  const replace = (await context.files.call("listModels", {})).some((model) => model.name === name);
  if (replace) await confirm(`There is already a model named ${name}.`, "Replace It");
  return { source, precision, replace, family: typeof chosen === "object" ? chosen.family : undefined };
}

function describe(model: KnownModel): Choice<KnownModel> {
  const needs = `${formatBytes(model.downloadBytes)} download, ${formatBytes(model.memoryBytes)} memory`;
  return {
    label: model.id,
    description: model.f1 === null ? undefined : `published ProcessBench F1 ${model.f1}`,
    detail: `${needs} · licence: ${model.licence} · ${model.description}`,
    value: model,
  };
}
