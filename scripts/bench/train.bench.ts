import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { printTable } from "../../src/cli/output";
import { sum } from "../../src/support/numbers";
import { trainModel } from "../../src/train/train";
import { dataFolder } from "../train-builtin/public-data";

// Adapts the built-in model to over 100,000 labelled steps, from reading the files to saving the model.
const data = dataFolder();
if (!data) process.exit(0);

const out = await mkdtemp(join(tmpdir(), "misstep-bench-"));
const files = ["prmbench", "mr-ben", "bigbench-mistake"].map((name) =>
  join(data, "train", `${name}.jsonl.gz`),
);
const stages = new Map<string, number>();
const start = performance.now();
let [stage, since] = ["Reading", start];

function enter(next: string): void {
  stages.set(stage, (stages.get(stage) ?? 0) + performance.now() - since);
  [stage, since] = [next, performance.now()];
}

try {
  const card = await trainModel(
    { files, out, model: { model: "builtin" } },
    { onProgress: ({ message }) => enter(message.split(/[ ,]/)[0]) },
  );
  enter("");
  console.log(
    `${sum(card.data.map(({ steps }) => steps))} labelled steps, ${card.curves.loss.length - 1} epochs, ${Math.round(process.resourceUsage().maxRSS / 1024)} MiB at most`,
  );
  const times = [...stages, ["In all", performance.now() - start] as const];
  printTable([["Stage", "Seconds"], ...times.map(([name, taken]) => [name, (taken / 1000).toFixed(1)])]);
} finally {
  await rm(out, { recursive: true, force: true });
}
