import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { causeOf, InputError } from "../../support/errors";

/** A checkpoint's files, in a folder or on the hub. */
export interface Source {
  /** The folder or the hub id. */
  name: string;
  /** Whether every file is on this machine already. */
  isLocal: boolean;
  /** Paths within the checkpoint, with forward slashes. */
  files: string[];
  /** Where these files are on this machine, once any that are not here yet have been downloaded. */
  fetch(files: string[]): Promise<string[]>;
}

/** Where DreamPRM's training puts the model, beside its head. */
export const INNER_MODEL = "base_model";

export async function folderSource(folder: string): Promise<Source> {
  const listed = await readdir(folder);
  for (const inner of ["onnx", INNER_MODEL])
    listed.push(...(await readdir(join(folder, inner)).catch(() => [])).map((name) => `${inner}/${name}`));
  const files: string[] = [];
  for (const file of listed) {
    // This follows links, of which the hub's cache is made, and passes over broken ones.
    if ((await stat(join(folder, file)).catch(() => null))?.isFile()) files.push(file);
  }
  return {
    name: folder,
    isLocal: true,
    files,
    fetch: async (wanted) => wanted.map((file) => join(folder, file)),
  };
}

export function innerSource(source: Source, folder: string): Source {
  const prefix = `${folder}/`;
  return {
    name: `${source.name}/${folder}`,
    isLocal: source.isLocal,
    files: source.files.filter((file) => file.startsWith(prefix)).map((file) => file.slice(prefix.length)),
    fetch: (files) => source.fetch(files.map((file) => prefix + file)),
  };
}

export async function readText(source: Source, file: string): Promise<string> {
  if (!source.files.includes(file)) throw new InputError(`${source.name} has no ${file}.`);
  const [path] = await source.fetch([file]);
  return (await readFile(path, "utf8")).replace(/^\uFEFF/, "");
}

export async function readJson<T>(source: Source, file: string, schema: z.ZodType<T>): Promise<T> {
  const text = await readText(source, file);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw new InputError(`${file} of ${source.name} is not valid JSON: ${causeOf(error)}`);
  }
  return checked(json, schema, `${file} of ${source.name}`);
}

/** Gives the schema's reading of `{}` when the file is absent. */
export async function readOptionalJson<T>(source: Source, file: string, schema: z.ZodType<T>): Promise<T> {
  return source.files.includes(file) ? readJson(source, file, schema) : schema.parse({});
}

export function checked<T>(json: unknown, schema: z.ZodType<T>, what: string): T {
  const { data, error } = schema.safeParse(json);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw new InputError(`${what} has no valid ${z.core.toDotPath(path) || "content"}: ${message}`);
}
