import { stat } from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { z } from "zod";
import { InputError } from "../../support/errors";
import type { Job } from "../../support/job";
import { readArchitecture } from "../architectures";
import { hubSource, parseHubId } from "../hub/hub-source";
import { MANIFEST_FILE } from "../manifest";
import type { Architecture } from "./architecture";
import { ADAPTER_CONFIG, type AdapterConfig, adapterSchema, checkAdapter, listAdapterTensors } from "./lora";
import { folderSource, INNER_MODEL, innerSource, readJson, type Source } from "./source";
import { findWeightFiles, listTensors } from "./tensor-files";
import { hasTokenizer } from "./tokenizer-files";
import { Weights } from "./weights";

/** All of a checkpoint that can be known without its weights, which may still have to be downloaded. */
export interface Checkpoint {
  source: Source;
  /** The same as `source`, unless that is an adapter or holds the model in a folder of its own. */
  base: Source;
  /** Where to look for the tokenizer and the image settings, in order. */
  companions: Source[];
  adapter?: AdapterConfig;
  architecture: Architecture;
  weightFiles: string[];
  /** Empty when finding out would take a download. */
  tensorNames: string[];
}

export const localPath = (name: string): string =>
  resolve(/^~[\\/]/.test(name) ? join(homedir(), name.slice(1)) : name);

/** A folder if there is one of that name, else a hub id. */
export async function openSource(name: string, token: string | undefined, job: Job): Promise<Source> {
  const folder = localPath(name);
  const found = await stat(folder).catch(() => null);
  if (found && !found.isDirectory()) {
    throw new InputError(
      `${folder} is a file. Give the folder of a Hugging Face checkpoint, with its config.json.`,
    );
  }
  if (found) {
    const source = await folderSource(folder);
    if (!source.files.includes(MANIFEST_FILE)) return source;
    throw new InputError(`${folder} is an imported model already; use it by its folder.`);
  }
  const id = parseHubId(name);
  if (id) return hubSource(id, token, job);
  throw new InputError(
    `There is no folder ${folder}, and "${name}" is not a hub id such as Qwen/Qwen3-0.6B.`,
  );
}

export async function openCheckpoint(
  source: Source,
  request: { base?: string; token?: string },
  job: Job,
): Promise<Checkpoint> {
  const adapter = source.files.includes(ADAPTER_CONFIG)
    ? await readJson(source, ADAPTER_CONFIG, adapterSchema)
    : undefined;
  const isWrapped =
    !source.files.includes("config.json") && source.files.includes(`${INNER_MODEL}/config.json`);
  if (!adapter && !isWrapped && request.base)
    throw new InputError(`${source.name} is not a LoRA adapter, so it takes no base model.`);
  const own = isWrapped ? innerSource(source, INNER_MODEL) : source;
  const base = adapter ? await openBase(source, adapter, request, job) : own;
  const architecture = await readArchitecture(base);
  const companions = [source, base];
  if (!adapter && isWrapped && (request.base || !companions.some(hasTokenizer)))
    companions.push(await openOriginal(base, request, job));
  const { files, names } = await findWeightFiles(base);
  const tensorNames = base.isLocal ? [...(await listTensors(base, files)).keys()] : names;
  return { source, base, companions, adapter, architecture, weightFiles: files, tensorNames };
}

/** DreamPRM saves no tokenizer, so that comes from the model that its training began with. */
async function openOriginal(
  tuned: Source,
  request: { base?: string; token?: string },
  job: Job,
): Promise<Source> {
  if (request.base) return openSource(request.base, request.token, job);
  const { _name_or_path: name } = await readJson(
    tuned,
    "config.json",
    z.object({ _name_or_path: z.string().nullish() }),
  );
  const lack = `${tuned.name} has no tokenizer.`;
  const advice = "Give the model that it was trained from with --base, such as Qwen/Qwen2-VL-2B-Instruct.";
  if (!name) throw new InputError(`${lack} ${advice}`);
  return openSource(name, request.token, job).catch((error: unknown) => {
    throw error instanceof InputError ? new InputError(`${lack} ${error.message} ${advice}`) : error;
  });
}

async function openBase(
  source: Source,
  adapter: AdapterConfig,
  request: { base?: string; token?: string },
  job: Job,
): Promise<Source> {
  checkAdapter(adapter, source.name);
  if (request.base) return openSource(request.base, request.token, job);
  const { base_model_name_or_path: name, revision } = adapter;
  const advice = "Give the base model's folder or hub id with --base.";
  if (!name) throw new InputError(`The adapter ${source.name} does not name its base model. ${advice}`);
  const beside = resolve(source.name, name);
  const isBeside = source.isLocal && (await stat(beside).catch(() => null));
  try {
    return await openSource(
      isBeside ? beside : revision && parseHubId(name) ? `${name}@${revision}` : name,
      request.token,
      job,
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      `The base model of the adapter ${source.name} cannot be opened. ${error.message} ${advice}`,
    );
  }
}

/** `extraFiles` maps a prefix to a file whose tensors join the rest under it. This is where downloads are made. */
export async function openWeights(
  { source, base, adapter, architecture, weightFiles }: Checkpoint,
  extraFiles: Record<string, string>,
): Promise<Weights> {
  const tensors = await listTensors(base, weightFiles);
  for (const [name, place] of adapter ? await listAdapterTensors(source, tensors) : [])
    tensors.set(name, place);
  for (const [prefix, file] of Object.entries(extraFiles)) {
    if (!source.files.includes(file)) continue;
    for (const [name, place] of await listTensors(source, [file])) tensors.set(`${prefix}.${name}`, place);
  }
  const weights = new Weights(source.name, tensors, adapter);
  architecture.adapt?.(weights);
  return weights;
}
