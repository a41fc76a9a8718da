import { count } from "../support/words";

// What the path of a folder's file says: its training step, and the run that wrote it.

const EXTENSION = /\.\w+(?:\.(?:gz|zstd?))?$/i;
const numbered = (words: string): RegExp =>
  new RegExp(`(?<![a-z])(?:${words})[-_=]?(\\d{1,9})(?![a-z\\d]|-of-|-\\d\\d-\\d\\d)`, "gi");
/** The surest first: `epoch_2/step_10` is training step 10. */
const STEP_NAMES = [
  numbered("(?:global|train(?:ing)?)?[-_]?steps?"),
  numbered("iter(?:ation)?|checkpoint|ckpt"),
  numbered("completions|rollouts?"),
  /(?<=^|\/)(\d{1,7})(?=$|\/|[-_. ]+(?:rank|resum|retry|restart|copy|\(|20\d\d-?\d\d))/gi,
  numbered("epoch"),
];
/** One of several files that are written side by side, and together make a whole. */
const SHARD = new RegExp(
  ["\\d+[-_]of[-_]\\d+", numbered("rank|shard|part|chunk|worker|batch|proc|gpu|dp|node|split").source].join(
    "|",
  ),
  "gi",
);
/** In a file's own name, these only count files. After any other word, a number may name a model or a seed. */
const COUNTER = new RegExp(
  `${numbered("rs|(?:sample|output|result|generation|prediction|response|row|log|file)s?|data|train|test|val").source}$|(?<=^|[-_.])0\\d{2,}$`,
  "gi",
);
/** What tells a second copy of a training step from the first: a time or a word. */
const COPY =
  /\d{4}-?\d\d-?\d\d(?:[T_-]\d\d[-:_]?\d\d(?:[-:_]?\d\d)?(?:\.\d+)?)?(?!\d)|(?<![a-z\d])(?:resumed?|retry|restart(?:ed)?|copy)[-_]?\d*(?![a-z\d])|\(\d+\)/gi;
const HASH = /(?<![a-z\d])(?=[a-f]*\d)[a-f\d]{8,}(?:-[a-f\d]{4,})*(?![a-z\d])/gi;

export interface NamedFile {
  /** Its path from the folder. */
  name: string;
  /** It holds one solution or one trajectory, so its own name is a task's and not a run's. */
  isOneRow: boolean;
}

export function stepInName(name: string): number | undefined {
  const path = name.replace(EXTENSION, "");
  for (const pattern of STEP_NAMES) {
    const last = [...path.matchAll(pattern)].at(-1);
    if (last) return Number(last[1]);
  }
}

/** Files that share this hold the same part of the same training step. */
export function stepSlotOf(name: string): string {
  const [, folder, own] = /^(.*\/)?(.*)$/s.exec(name.replace(EXTENSION, ""))!;
  return (folder ?? "") + tidy(own.replace(COPY, "")).replace(/(?<!\d)0+(?=\d)/g, "");
}

/** Each file's run, by the file's name; empty if all are of one run. `folder` names a run that has no other name. */
export function runNames(files: NamedFile[], folder: string): Map<string, string> {
  const paths = files.map(runPathOf);
  withoutTaskFolders(files, paths);
  const distinct = [...new Map(paths.map((path) => [path.join("/"), path])).values()];
  if (distinct.length < 2) return new Map();
  const shared = (end: 0 | -1): boolean =>
    distinct.every((path) => path.length > 1 && path.at(end) === distinct[0].at(end));
  const byPath = new Map(distinct.map((path) => [path.join("/"), path]));
  const keys = paths.map((path) => path.join("/"));
  while (shared(-1)) for (const path of distinct) path.pop();
  while (shared(0)) for (const path of distinct) path.shift();
  return new Map(files.map(({ name }, at) => [name, byPath.get(keys[at])!.join("/") || folder]));
}

/** The parts of a path, without all that differs between the files of one run. */
function runPathOf({ name, isOneRow }: NamedFile): string[] {
  const path = [...STEP_NAMES, SHARD].reduce(
    (rest, pattern) => rest.replace(pattern, ""),
    name.replace(EXTENSION, ""),
  );
  const folders = path.split("/");
  const own = folders.pop()!;
  const stem = tidy(stepInName(name) === undefined ? own : own.replace(COPY, "").replace(HASH, ""));
  const kept = isOneRow ? "" : stem.replace(COUNTER, (counter) => counter.replace(/\d+$/, ""));
  return [...folders, kept].map(tidy).filter(Boolean);
}

/** Agents' harnesses give each task a folder: `RUN/TASK/agent/trajectory.json`. */
function withoutTaskFolders(files: NamedFile[], paths: string[][]): void {
  const own = paths.filter((_, at) => files[at].isOneRow);
  if (own.length < 2 || new Set(own.map((path) => path.join("/"))).size < own.length) return;
  while (own.every((path) => path.length > 1 && path.at(-1) === own[0].at(-1)))
    for (const path of own) path.pop();
  for (const path of own) path.pop();
}

const tidy = (part: string): string =>
  part.replace(/([-_. ])[-_. ]+/g, "$1").replace(/^[-_. ]+|[-_. ]+$/g, "");

export const listed = (names: string[]): string =>
  names[0] + (names.length > 1 ? ` and ${count(names.length - 1, "file")} like it` : "");

/** A name may hold a line break, which would pass for a line of our own output. */
export const oneLine = (text: string): string => text.replace(/[\n\r\u2028\u2029]/g, "\u240a");
