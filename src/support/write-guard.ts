import { createReadStream, existsSync } from "node:fs";
import { realpath, stat } from "node:fs/promises";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { text } from "node:stream/consumers";
import { type Companion, companionKind, companionsOf, sourceOf } from "./companions";
import { writeFile } from "./disk";
import { causeOf, InputError, RunError } from "./errors";
import { isOwnOutput } from "./own-outputs";
import { clearDeadPartials, withPartial } from "./partial-files";
import { isSameFile } from "./same-file";
import { unguarded, type WritablePath } from "./writable-path";

export interface Output {
  path: string;
  /** A companion's kind, an export (the default), or a folder such as a model or a bundle. */
  kind?: Companion | "export" | "folder";
  /** All that the work reads: datasets, folders and label logs. */
  inputs?: string[];
  /** The user did not name it, and so has not agreed to lose what is there. */
  isImplied?: boolean;
}

const HOLDS: Record<Companion, string> = {
  labels: "a label log",
  scores: "a score file",
  judged: "a judge's results",
  answers: "the answers to a question",
  asked: "the record of what was asked",
  question: "a question",
  samples: "generated samples",
  beam: "a beam search's results",
  rollouts: "the results of rollouts",
  fields: "a saved choice of fields",
  views: "saved views",
};

/** How a line of each kind goes on, where its file has been given another name. The first that fits names it. */
const LINES: [Companion, RegExp][] = [
  ["labels", /^\uFEFF?\{\s*"version":\s*\d+,\s*"time":/m],
  ["beam", /^\{"version":\d+,"row":.*"generator":.*"tree":\{"problem":/m],
  ["samples", /^\{"version":\d+,"row":.*"generator":.*"candidates":\[/m],
  ["rollouts", /^\{"version":\d+,"row":.*"generator":.*"first_error":/m],
  ["scores", /^\{"version":\d+,"row":.*"triage":/m],
  ["answers", /^\{"version":\d+,"row":.*"citations":.*"question":"/m],
  ["judged", /^\{"version":\d+,"row":.*"verdict":/m],
];

/**
 * The one guard on what Misstep writes for a user. Call it before the work: it throws if the output would destroy
 * a source, labels or results of another kind, or cannot be written at all. Only the path that it gives can be written.
 */
export async function guardOutput(output: Output): Promise<WritablePath> {
  const danger = await dangerOf(output);
  if (danger) throw new InputError(`${output.path} ${danger}. Choose another name to write to.`);
  if (output.kind === "folder" && (await isMountPoint(output.path)))
    throw new InputError(`${output.path} is the root of a disk. Choose a folder inside it.`);
  await checkWritable(output.path, output.kind === "folder");
  return unguarded(output.path);
}

async function dangerOf({
  path,
  kind = "export",
  inputs = [],
  isImplied,
}: Output): Promise<string | undefined> {
  for (const input of inputs) {
    if (await isSameFile(path, input)) return "is the input";
    // A folder's reader passes over companions, and a model or a bundle is no file of rows.
    if (kind !== "folder" && !companionKind(path) && (await isInside(path, input)))
      return `is inside the input ${input}, and would be read as part of it`;
  }
  const named = companionKind(path) ?? companionKind(await realpath(path).catch(() => path));
  if (named === "labels" && kind !== "labels") return "is named as a label log";
  const held = await kindHeldBy(path);
  if (held) return held === kind ? undefined : `holds ${HOLDS[held]}`;
  if (named && named !== kind && (await sourceOf(path, named))) return `is the place for ${HOLDS[named]}`;
  if (kind === "folder" || !(await stat(path).catch(() => undefined))?.size) return undefined;
  const companions = [...(await companionsOf(path)), ...(await companionsOf(await realpath(path)))];
  const log = companions.find((companion) => companionKind(companion) === "labels");
  if (log) return `is the source of the labels in ${log}`;
  if (await isOwnOutput(path)) return undefined;
  if (companions.length > 0) return `is the source of ${companions[0]}`;
  return isImplied ? "exists, and is not known as an earlier export" : undefined;
}

async function kindHeldBy(path: string): Promise<Companion | undefined> {
  const head = await text(createReadStream(path, { end: 2 ** 22 })).catch(() => "");
  return LINES.find(([, line]) => line.test(head))?.[0];
}

async function isInside(path: string, folder: string): Promise<boolean> {
  if (!(await stat(folder).catch(() => undefined))?.isDirectory()) return false;
  const way = relative(await realpath(folder), await realpath(nearestFolder(path)));
  return way.split(sep)[0] !== ".." && resolve(way) !== way;
}

function nearestFolder(path: string): string {
  let folder = dirname(resolve(path));
  while (!existsSync(folder) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
}

/** Only writing tells: permission bits say nothing of a full, read-only or shared disk. */
export async function checkWritable(path: string, isFolder = false): Promise<void> {
  const folder = nearestFolder(path);
  const existing = await stat(path).catch(() => undefined);
  if (existing && existing.isDirectory() !== isFolder)
    throw new InputError(`Cannot write ${path}: it is a ${isFolder ? "file" : "folder"}.`);
  try {
    await withPartial(join(folder, basename(path)), (probe) => writeFile(probe, "", { flag: "wx" }));
  } catch (error) {
    throw new RunError(`Cannot write ${path}: ${causeOf(error)}.`, { cause: error });
  }
  await clearDeadPartials(folder);
}

/** Nothing can be moved into the place of one, such as a container's volume. */
async function isMountPoint(folder: string): Promise<boolean> {
  const path = await realpath(folder).catch(() => null);
  return path !== null && (await stat(path)).dev !== (await stat(dirname(path))).dev;
}
