import { basename } from "node:path";
import { KNOWN_MODELS } from "../../models/catalogue";
import { fitOf, type MachineMemory, machineMemory, memoryAt } from "../../models/fit";
import { recommendations } from "../../models/recommendations";
import type {
  ImportRequest,
  ImportResult,
  KnownModel,
  ModelRole,
  ModelSummary,
  Precision,
} from "../../models/types";
import { grouped } from "../../support/grouped";
import { formatBytes } from "../../support/words";
import type { App } from "../app";
import { HUB_TOKEN } from "../models";
import { inform, withProgress } from "../notify";
import { askFiles, askText, type Choice, confirm, pick, separator } from "../prompts";
import { updateSetting } from "../settings";

const TITLE = "Add Model";

type Elsewhere = "folder" | "hub" | "gguf";

const GGUF: Choice<Elsewhere> = {
  label: "$(zap) A GGUF judge…",
  description: "run by llama.cpp, which you install yourself",
  value: "gguf",
  alwaysShow: true,
};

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
  const { name, role, family, bytes } = result.model;
  await updateSetting(role === "prm" ? "model" : "judge.model", name);
  context.announceModelChange();
  const use =
    role === "language"
      ? "is now the judge"
      : family === "outcome"
        ? "now scores whole responses"
        : "now rates steps";
  const caveat =
    family === "qwen-vl" && !request.system
      ? " Its system text is Misstep's own; `misstep model import --system` takes its authors'."
      : "";
  inform(`Added ${name} (${formatBytes(bytes)}). It ${use}.${caveat}`);
  return result.model;
}

async function askRequest({ context }: App, role?: ModelRole): Promise<ImportRequest> {
  const memory = await machineMemory();
  const chosen = await askModel(memory, role);
  if (chosen === "gguf") return { source: await askGguf() };
  const known = typeof chosen === "object" ? chosen : undefined;
  const source =
    chosen === "folder"
      ? (await askFiles(TITLE, { canSelectFolders: true, canSelectFiles: false }))[0]
      : chosen === "hub"
        ? await askText({ title: TITLE, prompt: "The model's id", placeHolder: "Qwen/Qwen2.5-Math-PRM-7B" })
        : chosen.id;
  const precision = /ONNX|[Gg][Gg][Uu][Ff]|.{2}:[\w.-]+$/.test(source)
    ? undefined
    : await askPrecision(known, memory);
  const name = basename(source).split("@")[0];
  const replace = (await context.files.call("listModels", {})).some((model) => model.name === name);
  if (replace) await confirm(`There is already a model named ${name}.`, "Replace It");
  return { source, precision, replace, family: known?.family };
}

async function askGguf(): Promise<string> {
  const places = [
    { label: "$(cloud-download) On the Hugging Face Hub…", value: "hub" },
    { label: "$(file) A file on this machine…", value: "file" },
  ];
  if ((await pick(TITLE, places, "Where is the GGUF model?")) === "file")
    return (await askFiles(TITLE, { filters: { GGUF: ["gguf"] } }))[0];
  return askText({
    title: TITLE,
    prompt: "The repository, and after a colon the quantisation",
    placeHolder: "Qwen/Qwen3-4B-GGUF:Q4_K_M",
  });
}

/** A recommendation for each kind of work comes first, and the other published models are one step away. */
async function askModel(memory: MachineMemory, role?: ModelRole): Promise<KnownModel | Elsewhere> {
  const recommended = recommendations(memory, role).map(({ work, model }) => {
    const choice = describe(model, memory);
    return {
      ...choice,
      label: work,
      description: [model.id, choice.description].filter(Boolean).join(" · "),
    };
  });
  const chosen = await pick<KnownModel | "more" | Elsewhere>(
    TITLE,
    [
      separator("Recommended"),
      ...recommended,
      separator("Others"),
      {
        label: "$(ellipsis) More…",
        description: "all the published models that Misstep knows",
        value: "more",
        alwaysShow: true,
      },
      {
        label: "$(folder) A folder on this machine…",
        description: "a Hugging Face checkpoint or LoRA adapter",
        value: "folder",
        alwaysShow: true,
      },
      { label: "$(cloud-download) Another model on the Hugging Face Hub…", value: "hub", alwaysShow: true },
      ...(role === "prm" ? [] : [GGUF]),
    ],
    "What will you rate? These suit this machine, and are downloaded once",
  );
  if (chosen !== "more") return chosen;
  const groups = grouped(
    KNOWN_MODELS.filter((model) => (role ?? model.role) === model.role),
    kindOf,
  );
  return pick(
    TITLE,
    [...groups].flatMap(([kind, models]) => [
      separator(`${kind}s`),
      ...models.map((model) => describe(model, memory)),
    ]),
    "A PRM whose F1 is below the built-in model's is for comparison, not for use",
  );
}

function kindOf({ role, family }: KnownModel): string {
  return role === "language" ? "Judge" : family === "outcome" ? "Outcome reward model" : "PRM";
}

function describe(model: KnownModel, memory: MachineMemory): Choice<KnownModel> {
  const needs = `${formatBytes(model.downloadBytes)} download, ${fitOf(model.memoryBytes, memory)}`;
  return {
    label: model.id,
    description: model.f1 === null ? undefined : `published ProcessBench F1 ${model.f1}`,
    detail: `${kindOf(model)} · ${needs} · ${model.description} · licence: ${model.licence}`,
    value: model,
  };
}

/** The last question before a download, so it also names the licence. */
function askPrecision(model: KnownModel | undefined, memory: MachineMemory): Promise<Precision | undefined> {
  if (!model) return pick(TITLE, PRECISIONS, "Choose a precision");
  const choices = PRECISIONS.map((choice) => {
    const precision = choice.value ?? "int8";
    const needs = formatBytes(memoryAt(model.memoryBytes, precision));
    return { ...choice, detail: `About ${needs} of memory: ${fitOf(model.memoryBytes, memory, precision)}` };
  });
  return pick(TITLE, choices, `Choose a precision. Licence: ${model.licence}`);
}
