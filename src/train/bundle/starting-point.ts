import { existsSync } from "node:fs";
import { realpath, stat } from "node:fs/promises";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { folderSource } from "../../models/checkpoint/source";
import { MANIFEST_FILE } from "../../models/manifest";
import { readTrainedPrompt, type TrainedPrompt } from "../../models/trained-prompt";
import { InputError } from "../../support/errors";
import { BUNDLE_FILE } from "./types";

const DEFAULT_BASE = "Qwen/Qwen2.5-1.5B-Instruct";
/** Where `train.py` leaves the model, within its bundle. */
const TRAINED_MODEL = join("output", "model");

/** The checkpoint that a bundle trains. */
export interface StartingPoint {
  /** An absolute path, or else a name that only the machine that trains can look up. */
  name: string;
  isFolder: boolean;
  /** If a bundle trained it as a judge, or is going to. */
  prompt?: TrainedPrompt;
}

/** An earlier bundle stands for the model that it trains, which need not exist yet. */
export async function startingPoint(named = DEFAULT_BASE): Promise<StartingPoint> {
  const path = resolve(named);
  const bundles =
    path.endsWith(sep + TRAINED_MODEL) && !existsSync(path) ? [resolve(path, "..", "..")] : [path];
  const bundle = bundles.find((folder) => existsSync(join(folder, BUNDLE_FILE)));
  if (bundle) {
    const prompt = await readTrainedPrompt(await folderSource(bundle), BUNDLE_FILE);
    return { name: join(bundle, TRAINED_MODEL), isFolder: true, prompt };
  }
  if (!existsSync(path)) return { name: named, isFolder: false };
  if (!(await stat(path)).isDirectory())
    throw new InputError(`The base ${named} is a file. Give a checkpoint's folder, or a Hub id.`);
  if (existsSync(join(path, MANIFEST_FILE))) {
    throw new InputError(
      `${named} holds one of Misstep's own models, which PyTorch cannot train. Give the checkpoint that it was imported from.`,
    );
  }
  return { name: path, isFolder: true, prompt: await readTrainedPrompt(await folderSource(path)) };
}

/** A folder is named by the way to it from the bundle, so that the two can be copied elsewhere together. */
export async function nameFrom(bundle: string, { name, isFolder }: StartingPoint): Promise<string> {
  if (!isFolder) return name;
  const from = join(await realpath(dirname(bundle)), basename(bundle));
  const to = await realpath(dirname(name)).then(
    (folder) => join(folder, basename(name)),
    () => name,
  );
  return relative(from, to).replaceAll(sep, "/");
}
