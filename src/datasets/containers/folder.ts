import { readdir, realpath, stat } from "node:fs/promises";
import { join, sep } from "node:path";
import { isCompanion } from "../../support/companions";
import { causeOf } from "../../support/errors";
import { naturalOrder } from "../../support/natural-order";

const DATA_FILE =
  /\.(?:(?:jsonl|ndjson|json|csv|tsv)(?:\.(?:gz|zstd?))?|parquet|arrow|feather|xlsx|eval|traj)$/i;
const DOCUMENT = /\.(?:md|markdown|txt|tex|ipynb)$/i;
/** What tools keep beside their data, and Excel's lock files. */
const NOT_DATA =
  /^(?:(?:dataset_infos?|dataset_dict|state|logs|listing|eval-set|package|package-lock|(?:\w+_)?config|tokenizer|vocab|trainer_state)\.json|cache-\w+\.arrow|~\$.*|(?:readme|licen[cs]e|changelog|requirements)\b.*|node_modules|__pycache__|__MACOSX|\..*)$/i;
const DEEPEST = 8;
const MOST_SERIES = 24;

export interface Listing {
  /** The data files in and below the folder, by their paths from it and in natural order; failing any, its solution files. */
  names: string[];
  /** What may hold data and was not looked into. */
  skipped: { name: string; why: string }[];
}

export async function listFolder(folder: string): Promise<Listing> {
  const found: string[] = [];
  const skipped: Listing["skipped"] = [];
  const links: { name: string; depth: number }[] = [];
  const visited = new Set<string>();
  async function visit(below: string, real: string, depth: number): Promise<void> {
    const skip = (why: string): [] => (skipped.push({ name: below, why }), []);
    if (visited.has(real)) return void skip("it links to a folder that is read already");
    if (depth > DEEPEST) return void skip(`it is more than ${DEEPEST} folders deep`);
    visited.add(real);
    const entries = await readdir(real, { withFileTypes: true }).catch((error) =>
      below ? skip(`it cannot be read (${causeOf(error)})`) : Promise.reject(error),
    );
    for (const entry of entries) {
      const name = below + entry.name;
      if (NOT_DATA.test(entry.name) || isCompanion(name)) continue;
      if (entry.isDirectory()) await visit(`${name}/`, join(real, entry.name), depth + 1);
      else if (entry.isSymbolicLink()) links.push({ name, depth });
      else take(name, entry.isFile());
    }
  }
  function take(name: string, isFile: boolean): void {
    if (isFile) found.push(name);
    // Reading a pipe would wait for ever.
    else if (DATA_FILE.test(name)) skipped.push({ name, why: "it is a pipe or a device, and not a file" });
  }
  const root = await realpath(folder);
  await visit("", root, 0);
  // Links come last, so that a folder is known by its own name and not as `latest`.
  for (const { name, depth } of links) {
    const path = join(folder, name);
    const target = await stat(path).catch(() => undefined);
    // A broken link is reported when it is read.
    if (!target?.isDirectory()) take(name, target?.isFile() ?? true);
    else {
      const real = await realpath(path);
      if (root.startsWith(join(real, sep)))
        skipped.push({ name, why: "it links to a folder above this one" });
      else await visit(`${name}/`, real, depth + 1);
    }
  }
  const data = found.filter((name) => DATA_FILE.test(name));
  const names = data.length > 0 ? data : found.filter((name) => DOCUMENT.test(name));
  return { names: names.sort(naturalOrder), skipped };
}

export const filesIn = async (folder: string): Promise<string[]> => (await listFolder(folder)).names;

/** Files whose names differ only in numbers come from one writer, so the first rows of a series speak for all of it. */
export function seriesOf(names: string[]): string[][] {
  const groupedBy = (keyOf: (name: string) => string): string[][] => {
    const groups = new Map<string, string[]>();
    for (const name of names)
      (groups.get(keyOf(name)) ?? groups.set(keyOf(name), []).get(keyOf(name))!).push(name);
    return [...groups.values()];
  };
  const series = groupedBy((name) => name.replace(/^.*\//, "").replace(/[^\W_]*\d[^\W_]*/g, "#"));
  return series.length <= MOST_SERIES ? series : groupedBy((name) => name.replace(/^.*\./, ""));
}

/** Changes when the file does, or any file of the folder. */
export async function stampOf(path: string): Promise<string> {
  const info = await stat(path).catch(() => undefined);
  if (!info?.isDirectory()) return `${info?.ino} ${info?.size} ${info?.mtimeMs}`;
  const names = await filesIn(path).catch((): string[] => []);
  return (await Promise.all(names.map(async (name) => `${name} ${await stampOf(join(path, name))}`))).join(
    "\n",
  );
}
