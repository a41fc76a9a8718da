import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

const made: string[] = [];

/** An empty folder that goes away after the test file. */
export function scratchDir() {
  const dir = mkdtempSync(join(tmpdir(), "misstep-test-"));
  made.push(dir);
  return dir;
}

export function scratchFile(name: string, content: string | Uint8Array, dir = scratchDir()) {
  const path = join(dir, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export function removeScratch() {
  for (const dir of made.splice(0)) rmSync(dir, { recursive: true, force: true });
}

export const jsonl = (rows: unknown[]) => rows.map((row) => JSON.stringify(row) + "\n").join("");

/** Use as `it.skipIf(noData)`, so that the skip shows in the report. */
export const noData = !process.env.MISSTEP_DATA;
export const dataPath = (...parts: string[]) => join(process.env.MISSTEP_DATA ?? "", ...parts);

export const fixturePath = (...parts: string[]) =>
  join(import.meta.dirname, "..", "..", "fixtures", ...parts);
