import { readFileSync, writeFileSync } from "node:fs";
import { misstep } from "./cli";
import { jsonl } from "./files";

/** Gives a file the log that the first release would have written for one solution, and exports it for TRL. */
export async function exportOldLabels(path, { problem, steps, labels, place }) {
  const by = { version: 1, time: "2026-01-01T00:00:00Z", labeller: "ana", origin: "person", kind: "step" };
  const log = labels.map((label, at) => ({ ...by, label, problem, steps: steps.slice(0, at + 1), place }));
  writeFileSync(`${path}.labels.jsonl`, jsonl(log));
  await misstep("export", path, "--to", "trl", "--out", `${path}.out.jsonl`);
  return JSON.parse(readFileSync(`${path}.out.jsonl`, "utf8"));
}
