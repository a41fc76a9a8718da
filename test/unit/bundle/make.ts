import { readFileSync } from "node:fs";
import { join } from "node:path";
import { misstep } from "../helpers/cli";
import { jsonl, scratchDir, scratchFile } from "../helpers/files";

export async function bundle(recipe: string, rows: object[] | string, ...flags: string[]) {
  const out = scratchDir();
  const file = typeof rows === "string" ? rows : scratchFile("rows.jsonl", jsonl(rows));
  const result = await misstep("bundle", file, "--recipe", recipe, "--out", out, "--json", ...flags);
  const text = (name: string) => readFileSync(join(out, name), "utf8");
  const rowsIn = (name: string) =>
    text(name)
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  return { ...result, out, text, rowsIn, manifest: () => JSON.parse(text("bundle.json")) };
}

export const times = <T>(amount: number, make: (at: number) => T) =>
  Array.from({ length: amount }, (_, at) => make(at));

export const labelled = times(40, (at) => ({
  problem: `p${at % 20}`,
  steps: ["a", `b${at}`, "c", "d"],
  labels: [1, null, -1, null],
}));

export const pairs = times(30, (at) => ({ prompt: `q${at}`, chosen: `good ${at}`, rejected: `poor ${at}` }));
