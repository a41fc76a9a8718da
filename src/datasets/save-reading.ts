import { dirname, relative } from "node:path";
import { writeFileAtomically } from "../support/atomic-file";
import { companionPath } from "../support/companions";
import { guardOutput } from "../support/write-guard";
import type { ReadOptions } from "./types";

export const READING_VERSION = 1;

/** Writes a choice of fields beside the data, where the CLI and colleagues find it. Gives the file's path. */
export async function saveReading(source: string, options: ReadOptions): Promise<string> {
  const path = await guardOutput({ path: companionPath(source, "fields"), kind: "fields", inputs: [source] });
  const { mapping = {}, rowsKey, requests, firstErrorBase, splitBy, zeroLabel, encoding, turns } = options;
  const saved = {
    version: READING_VERSION,
    mapping: Object.fromEntries(Object.entries(mapping).filter(([, key]) => key)),
    rowsKey,
    requests: requests && relative(dirname(path), requests).replaceAll("\\", "/"),
    firstErrorBase,
    splitBy: splitBy === "auto" ? undefined : splitBy,
    zeroLabel,
    encoding,
    turns,
    trueLabel: options.trueLabel,
    tokenLimit: options.tokenLimit,
    characterLimit: options.characterLimit,
    rewardKey: options.rewardKey,
    advantageKey: options.advantageKey,
  };
  await writeFileAtomically(path, `${JSON.stringify(saved, null, 2)}\n`);
  return path;
}
