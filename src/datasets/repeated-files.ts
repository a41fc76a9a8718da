import { stat } from "node:fs/promises";
import { basename } from "node:path";
import { grouped } from "../support/grouped";
import { listed, stepInName, stepSlotOf } from "./file-names";
import type { File } from "./series";

/** More files than this for one training step are its parts, each named by its time. */
const MOST_COPIES = 3;

/** Leaves out the files whose samples another file holds too, or has replaced, and says which. */
export async function withoutRepeats(files: File[]): Promise<{ files: File[]; warnings: string[] }> {
  const names = new Set(files.map(({ name }) => name));
  // prime-rl writes every rollout to `all`, and those that it trains on to `effective` as well.
  const subsets = files.filter(({ name }) => {
    const whole = name.replace(/(?<=^|\/)effective(?=\/[^/]+$)/, "all");
    return whole !== name && names.has(whole);
  });
  const stepFiles = files.filter(({ name }) => stepInName(basename(name)) !== undefined);
  const replaced: File[] = [];
  for (const copies of grouped(stepFiles, ({ name }) => stepSlotOf(name)).values())
    if (copies.length > 1 && copies.length <= MOST_COPIES)
      replaced.push(...(await oldestFirst(copies)).slice(0, -1));

  const told = (some: File[], why: string): string[] =>
    some.length === 0 ? [] : [`Left out ${listed(some.map(({ name }) => name))}: ${why}`];
  const leftOut = new Set([...subsets, ...replaced]);
  return {
    files: files.filter((file) => !leftOut.has(file)),
    warnings: [
      ...told(subsets, 'the folder "all" beside it has the same samples.'),
      ...told(replaced, "a newer file has the same training step, as happens when a run is resumed."),
    ],
  };
}

/** A copied folder may have lost its times, and then the name with more in it is the later. */
async function oldestFirst(files: File[]): Promise<File[]> {
  const timeOf = async ({ path }: File): Promise<number> =>
    Math.floor(((await stat(path).catch(() => undefined))?.mtimeMs ?? 0) / 1000);
  const timed = await Promise.all(files.map(async (file) => ({ file, time: await timeOf(file) })));
  return timed
    .sort((a, b) => a.time - b.time || a.file.name.length - b.file.name.length)
    .map(({ file }) => file);
}
