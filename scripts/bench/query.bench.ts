import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { parquetWriteFile } from "hyparquet-writer";
import { printTable } from "../../src/cli/output";
import { bundle, HOST } from "../lib/bundle";
import { ROOT } from "../lib/processes";
import { cliUsage, nodeUsage, type Usage } from "./cli-usage";
import { inScratchFolder } from "./models/workers";
import { sampleAt, writeShortSamples } from "./short-samples";

// Queries and groups from the built CLI, on short samples. Give a number of samples to change it.
const samples = Number(process.argv[2] ?? 1e6);

await bundle(join(ROOT, "dist"), HOST);
await inScratchFolder(async (folder) => {
  const [file, run, wide, peer] = ["rows.jsonl", "run", "wide.jsonl", "peer.mjs"].map((name) =>
    join(folder, name),
  );
  writeShortSamples(file, samples);
  mkdirSync(run);
  for (let step = 0; step < 300; step++) {
    const rows = Array.from({ length: 6 }, (_, at) => ({ ...sampleAt(step * 8 + at), step }));
    const columnData = Object.keys(rows[0]).map((name) => ({
      name,
      data: rows.map((row) => row[name as "step"]),
    }));
    parquetWriteFile({ filename: join(run, `completions_${step}.parquet`), columnData });
  }
  const distinct = (size: number): string =>
    Array.from(
      { length: size },
      (_, n) => `${JSON.stringify({ ...sampleAt(0), response: `\\boxed{\\frac{${n}}{7}}` })}\n`,
    ).join("");
  await build({
    entryPoints: [join(import.meta.dirname, "query", "parse-and-grade.ts")],
    outfile: peer,
    bundle: true,
    platform: "node",
    format: "esm",
    banner: {
      js: 'import { createRequire as make } from "node:module"; const require = make(import.meta.url);',
    },
  });

  const results: [string, Usage][] = [
    ["Parsing with Misstep's reader, and grading", nodeUsage([peer, file, "reader"], folder)],
    ["A bare JSON.parse, and grading", nodeUsage([peer, file], folder)],
  ];
  const measure = (title: string, ...args: string[]): unknown =>
    results.push([title, cliUsage([...args, "--json"], folder)]);
  measure("First query on correct", "query", file, "--where", "correct");
  measure("The same again", "query", file, "--where", "correct");
  const grouped = ["query", file, "--group-by", "train_step", "--select", "correct,reward"];
  measure("First grouped query, with intervals", ...grouped);
  measure("The same again", ...grouped);
  measure(
    "Cached: filter, sort and limit",
    "query",
    file,
    "--where",
    "not correct and reward > 0.05",
    "--order-by=-reward",
    "--limit",
    "100",
  );
  measure("groups on 300 Parquet files of 6 rows", "groups", run);
  for (const size of [4096, 16384]) {
    writeFileSync(wide, distinct(size));
    measure(`groups on ${size.toLocaleString("en-US")} distinct answers`, "groups", wide);
  }
  printTable([
    [`${samples.toLocaleString("en-US")} samples`, "Time, s", "CPU time, s", "Peak memory, MB"],
    ...results.map(([title, { wallSeconds, seconds, peak }]) => [
      title,
      wallSeconds.toFixed(2),
      seconds.toFixed(2),
      peak.toFixed(0),
    ]),
  ]);
  const [reader, bare] = [0, 1].map((at) => (results[2][1].seconds / results[at][1].seconds).toFixed(2));
  console.log(
    `The first query takes ${reader} times the CPU time of the first line, and ${bare} times the second's.`,
  );
});
