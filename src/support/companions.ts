import { readdir } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";

/** The files that Misstep keeps beside a source, each named `SOURCE` and its ending. */
export const COMPANIONS = {
  labels: ".labels.jsonl",
  scores: ".scores.jsonl",
  judged: ".judged.jsonl",
  answers: ".asked.jsonl",
  asked: ".asked.json",
  question: ".question.json",
  samples: ".samples.jsonl",
  beam: ".beam.jsonl",
  rollouts: ".rollouts.jsonl",
  fields: ".fields.json",
  views: ".views.json",
} as const;
export type Companion = keyof typeof COMPANIONS;

/** What stands beside a companion or an output while it is being written. */
const IN_PASSING = /\.(?:earlier|lock|partial)$/;

/** `who` tells apart several of one kind: a model's scores, or a colleague's labels. */
export function companionPath(source: string, kind: Companion, who?: string): string {
  return ownName(source) + (who ? `.${who}` : "") + COMPANIONS[kind];
}

/** A folder's companions stand beside it, however its path was typed. */
export function ownName(source: string): string {
  return /^\.\.?$/.test(basename(source)) ? resolve(source) : source.replace(/(?<=.)[\\/]+$/, "");
}

export function companionKind(path: string): Companion | undefined {
  const name = path.toLowerCase().replace(IN_PASSING, "");
  return (Object.keys(COMPANIONS) as Companion[]).find((kind) => name.endsWith(COMPANIONS[kind]));
}

/** Whether it is named as one of Misstep's own files, and so is no part of a folder's data. */
export function isCompanion(path: string): boolean {
  return companionKind(path) !== undefined || IN_PASSING.test(path);
}

/** The file beside it whose companion it would be. */
export async function sourceOf(path: string, kind: Companion): Promise<string | undefined> {
  const stem = `${basename(path).slice(0, basename(path).toLowerCase().lastIndexOf(COMPANIONS[kind]))}.`;
  return (await siblingsOf(path)).find((name) => stem.startsWith(`${name}.`));
}

/** The companions that stand beside a source, colleagues' logs (`NAME.WHO.labels.jsonl`) among them. `ignored` counts as absent. */
export async function companionsOf(source: string, kind?: Companion, ignored?: string): Promise<string[]> {
  const own = ownName(source);
  const names = (await siblingsOf(own)).filter((name) => join(dirname(own), name) !== ignored);
  const found = names.filter((name) => {
    const its = companionKind(name);
    if (!its || its !== (kind ?? its) || IN_PASSING.test(name)) return false;
    const owner = name.slice(0, -COMPANIONS[its].length);
    // `a.jsonl.gz.labels.jsonl` belongs to `a.jsonl.gz`, not to a labeller named "gz".
    const isNearer = (other: string): boolean =>
      other.length > basename(own).length && `${owner}.`.startsWith(`${other}.`);
    return `${owner}.`.startsWith(`${basename(own)}.`) && !names.some(isNearer);
  });
  return found.sort().map((name) => join(dirname(own), name));
}

const siblingsOf = (path: string): Promise<string[]> => readdir(dirname(path)).catch(() => []);
