import { existsSync } from "node:fs";
import { lstat, mkdir, readdir, realpath, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { renameWithRetry, writeAtomically } from "../support/atomic-file";
import { rm } from "../support/disk";
import { errorCode, InputError, messageOf } from "../support/errors";
import { sum } from "../support/numbers";
import { clearUnownedPartials } from "../support/partial-files";
import { homePath } from "../support/paths";
import { suffixed, type WritablePath } from "../support/writable-path";
import { guardOutput } from "../support/write-guard";
import { GPU_FOLDER } from "./decoder/files";
import { type Manifest, MANIFEST_FILE, type ModelDescription, readManifest, writeManifest } from "./manifest";
import type { ModelSummary } from "./types";

export interface StoredModel<Kind extends Manifest["kind"] = Manifest["kind"]> {
  folder: string;
  manifest: Extract<Manifest, { kind: Kind }>;
}

const isName = (text: string): boolean =>
  /^[\p{L}\p{N}][\p{L}\p{N} ._+-]*$/u.test(text) && !/^builtin$|\.partial$|[. ]$/.test(text);

const holdsModel = (folder: string): boolean => existsSync(join(folder, MANIFEST_FILE));

/** Where the store keeps, or would keep, the model of this name. */
export function modelFolder(name: string): WritablePath {
  if (isName(name)) return homePath("models", name);
  throw new InputError(
    `"${name}" cannot name a model. Use letters, digits, spaces and . _ + -, and not "builtin".`,
  );
}

/** Finds a model by its name in the store or by its folder, and checks that its files are whole. */
export async function resolveModel(nameOrFolder: string): Promise<StoredModel> {
  const inStore = isName(nameOrFolder) && existsSync(modelFolder(nameOrFolder));
  const folder = inStore ? modelFolder(nameOrFolder) : resolve(nameOrFolder);
  if (inStore || holdsModel(folder)) return { folder, manifest: await readManifest(folder) };
  if (!existsSync(folder)) throw await unknownModel(nameOrFolder);
  throw new InputError(
    `${folder} is not an imported model: it has no ${MANIFEST_FILE}. ` +
      `Import a checkpoint first, with "Add Model" or \`misstep model import\`.`,
  );
}

async function unknownModel(name: string): Promise<InputError> {
  const names = await storedNames();
  const known = names.length > 0 ? `The imported models are: ${names.join(", ")}.` : "None is imported yet.";
  return new InputError(
    `There is no model "${name}". ${known} Add one with "Add Model" or \`misstep model import\`.`,
  );
}

async function storedNames(): Promise<string[]> {
  const entries = await readdir(homePath("models"), { withFileTypes: true }).catch((error: unknown) => {
    if (errorCode(error) === "ENOENT") return [];
    throw error;
  });
  const folders = entries.filter((entry) => !entry.isFile()).map((entry) => entry.name);
  return folders.filter(isName).sort();
}

export function summarise({ folder, manifest }: StoredModel): ModelSummary {
  const stored = { name: manifest.name, folder, bytes: sum(Object.values(manifest.files)) };
  if (manifest.kind === "gguf")
    return {
      ...stored,
      role: "language",
      family: "gguf",
      precision: manifest.quantisation ?? null,
      trained: false,
    };
  return {
    ...stored,
    role: manifest.kind === "language" ? "language" : "prm",
    family: manifest.kind === "prm" ? manifest.family : manifest.kind,
    precision: manifest.kind === "builtin" ? null : manifest.decoder.precision,
    trained: manifest.kind !== "language" && manifest.card !== undefined,
  };
}

/** Every model in the store, by name. A damaged one is listed with its problem, so that it can be removed. */
export async function listModels(): Promise<ModelSummary[]> {
  const describe = async (name: string): Promise<ModelSummary> => {
    const folder = modelFolder(name);
    try {
      return { ...summarise({ folder, manifest: await readManifest(folder) }), name };
    } catch (error) {
      const unknown = { role: null, family: null, precision: null, trained: false };
      return { name, folder, bytes: await bytesIn(folder), ...unknown, problem: messageOf(error) };
    }
  };
  return Promise.all((await storedNames()).map(describe));
}

async function bytesIn(folder: string): Promise<number> {
  const files = await readdir(folder).catch(() => []);
  const found = await Promise.all(files.map((file) => stat(join(folder, file)).catch(() => null)));
  return sum(found.map((file) => file?.size ?? 0));
}

/** Only models in the store can be removed: a folder elsewhere is the user's. */
export async function removeModel(name: string): Promise<void> {
  if (!(await storedNames()).includes(name)) throw await unknownModel(name);
  await rm(modelFolder(name), { recursive: true });
}

/** Throws unless `saveModel` may write here. Call it before long work, so that none is wasted. */
export async function checkDestination(folder: string, replace = false): Promise<WritablePath> {
  const files = await readdir(folder).catch((error: unknown) => {
    if (errorCode(error) === "ENOENT") return [];
    throw new InputError(`Cannot write a model to ${messageOf(error)}.`);
  });
  const guarded = await guardOutput({ path: folder, kind: "folder" });
  if (files.length === 0) return guarded;
  if (!holdsModel(folder)) throw new InputError(`${folder} is not empty. Choose a new or an empty folder.`);
  if (!replace)
    throw new InputError(`There is already a model in ${folder}. Replace it, or choose another name.`);
  const manifest = await readManifest(folder).catch(() => null);
  if (!manifest && dirname(resolve(folder)) !== resolve(homePath("models"))) {
    throw new InputError(
      `The model in ${folder} cannot be read, so its files cannot be told from yours. Delete it first.`,
    );
  }
  const isOwn = (file: string): boolean =>
    [MANIFEST_FILE, ".DS_Store"].includes(file) || file.startsWith(GPU_FOLDER);
  const foreign = manifest && files.find((file) => !isOwn(file) && !(file in manifest.files));
  if (foreign)
    throw new InputError(`Replacing the model in ${folder} would delete ${foreign}. Move it away first.`);
  return guarded;
}

/**
 * Lets `write` fill a temporary folder and describe it, then adds the manifest and moves it into place.
 * The model appears whole or not at all, and one that it replaces stays until then.
 */
export async function saveModel(
  destination: string,
  write: (temporary: WritablePath) => Promise<ModelDescription>,
  { replace = false } = {},
): Promise<StoredModel> {
  const isLink = (await lstat(destination).catch(() => null))?.isSymbolicLink();
  const folder = await checkDestination(isLink ? await realpath(destination) : resolve(destination), replace);
  const replaced = suffixed(folder, ".replaced.partial");
  await clearUnownedPartials(folder);
  const manifest = await writeAtomically(folder, async (temporary) => {
    await mkdir(temporary);
    const written = await writeManifest(temporary, await write(temporary));
    await checkDestination(folder, replace);
    await rm(replaced, { recursive: true, force: true });
    if (existsSync(folder)) await renameWithRetry(folder, replaced);
    return written;
  });
  // Windows keeps the files of a model that is open; they then go with the next replacement.
  await rm(replaced, { recursive: true, force: true }).catch(() => undefined);
  return { folder, manifest };
}
