import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { isCompanion } from "../../support/companions";
import { naturalOrder } from "../../support/natural-order";

const DATA_FILE =
  /\.(?:(?:jsonl|ndjson|json|csv|tsv)(?:\.(?:gz|zstd?))?|parquet|arrow|feather|xlsx|eval|traj)$/i;
const DOCUMENT = /\.(?:md|markdown|txt|tex|ipynb)$/i;
/** What tools keep beside their data, and Excel's lock files. */
const NOT_DATA =
  /^(?:(?:dataset_infos?|dataset_dict|state|logs|listing|eval-set|package|package-lock|(?:\w+_)?config|tokenizer|vocab|trainer_state)\.json|cache-\w+\.arrow|~\$.*|(?:readme|licen[cs]e|changelog|requirements)\b.*|node_modules|__pycache__|__MACOSX|\..*)$/i;
const DEEPEST = 8;
const MOST_SERIES = 24;

/** The data files in and below a folder, by their paths from it and in natural order; failing any, its solution files. */
export async function filesIn(folder: string): Promise<string[]> {
  const found: string[] = [];
  async function visit(below: string, depth: number): Promise<void> {
    for (const entry of await readdir(join(folder, below), { withFileTypes: true })) {
      const name = below + entry.name;
      if (NOT_DATA.test(entry.name) || isCompanion(name)) continue;
      // A Hugging Face cache links to its files. Links to folders are left, since they may lead in circles.
      const isFile = entry.isSymbolicLink()
        ? (await stat(join(folder, name)).catch(() => undefined))?.isDirectory() !== true
        : entry.isFile();
      if (isFile) found.push(name);
      else if (entry.isDirectory() && depth < DEEPEST) await visit(`${name}/`, depth + 1);
    }
  }
  await visit("", 0);
  const data = found.filter((name) => DATA_FILE.test(name));
  return (data.length > 0 ? data : found.filter((name) => DOCUMENT.test(name))).sort(naturalOrder);
}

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
