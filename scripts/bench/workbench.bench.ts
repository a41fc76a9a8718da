import { rmSync } from "node:fs";
import { join } from "node:path";
import { printTable } from "../../src/cli/output";
import type { FileMethods, ModelMethods } from "../../src/engine/protocol";
import { DEFAULT_QUERY } from "../../src/engine/workbench/query";
import type { WorkbenchStatus } from "../../src/engine/workbench/types";
import { seededRandom } from "../../src/support/random";
import { bundle, HOST } from "../lib/bundle";
import { ROOT } from "../lib/processes";
import { cpuSeconds, peakMemory, startEngine } from "./editor/engine";
import { writeLargeFile } from "./editor/large-file";
import { writeLargeFolder } from "./editor/large-folder";
import { timeQueries } from "./editor/view-queries";
import { inScratchFolder } from "./models/workers";
import { writeShortSamples } from "./short-samples";

// Browsing, scoring and exporting a large JSONL file through the real engine. Give sizes in MB to change them:
// "1000/200" is a folder of 200 files. With --browse, nothing is scored or exported. With --queries, it times
// the view's queries on a million short samples instead.
const given = process.argv.slice(2).filter((each) => !each.startsWith("--"));
const sizes = (given.length > 0 ? given : ["100", "1000", "1000/200"]).map((size) =>
  size.split("/").map(Number),
);
const onlyBrowses = process.argv.includes("--browse");
const list = { view: "bench", showing: 0, query: DEFAULT_QUERY, count: 60, selected: null };

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

async function measure(path: string, rows: number): Promise<Record<string, string>> {
  const bench = { path, read: {}, labeller: "bench" };
  const [files, models, exporter] = [
    startEngine<FileMethods>("files"),
    startEngine<ModelMethods>("models"),
    startEngine<FileMethods>("files"),
  ];
  let [status, wake]: [WorkbenchStatus | undefined, () => void] = [undefined, () => undefined];
  async function until(isReached: (status: WorkbenchStatus) => boolean): Promise<number> {
    while (!status || !isReached(status)) await new Promise<void>((resolve) => (wake = resolve));
    return (performance.now() - opened) / 1000;
  }
  const page = (from: number): Promise<unknown> => files.call("readPage", { ...bench, ...list, from });

  const opened = performance.now();
  files
    .call("watchDataset", bench, { onUpdate: (update) => ((status = update), wake()) })
    .catch(() => undefined);
  const firstRows = (await until((now) => now.rows > 0)) + (await timed(() => page(0)));
  const indexed = await until((now) => now.isIndexed);
  // While the rows are still being read for sorting, which is when a jump is slowest.
  const random = seededRandom(1);
  const jumps: number[] = [];
  for (let jump = 0; jump < 50; jump++) {
    const row = Math.floor(random() * rows);
    jumps.push(await timed(() => Promise.all([page(row), files.call("readRow", { ...bench, row })])));
  }
  const surveyed = await until((now) => now.surveyed === rows);
  const browsing = {
    Rows: rows.toLocaleString("en-US"),
    "First rows, engine start included, s": firstRows.toFixed(2),
    "Fully indexed, s": indexed.toFixed(2),
    "Slowest of 50 jumps, ms": (Math.max(...jumps) * 1000).toFixed(0),
    "Every row known to sorting and filters, s": surveyed.toFixed(1),
    "The engine's CPU time until then, s": cpuSeconds(files.pid).toFixed(1),
    "Peak memory browsing, MB": peakMemory(files.pid).toFixed(0),
  };
  if (onlyBrowses) {
    files.dispose();
    return browsing;
  }
  let steps = 0;
  const scoring = await timed(
    async () =>
      ({ steps } = await models.call("score", { files: [bench.path], model: { model: "builtin" } })),
  );
  await until((now) => now.scored === rows);
  const sorting = await timed(() =>
    files.call("readPage", {
      ...bench,
      ...list,
      showing: 1,
      query: { ...DEFAULT_QUERY, order: { column: "score", isDescending: true } },
      from: 0,
    }),
  );
  const exporting: number[] = [];
  for (const ending of ["jsonl", "parquet"]) {
    exporting.push(
      await timed(() =>
        exporter.call("exportLabels", { ...bench, options: { to: "trl", out: `${path}.out.${ending}` } }),
      ),
    );
    rmSync(`${path}.out.${ending}`);
  }
  const memory = [files, models, exporter].map(({ pid }) => peakMemory(pid).toFixed(0));
  for (const engine of [files, models, exporter]) engine.dispose();
  return {
    ...browsing,
    "A new sort order, ms": (sorting * 1000).toFixed(0),
    "Scoring with the view open, s": scoring.toFixed(0),
    "Scoring, steps/s": (steps / scoring).toFixed(0),
    "Export to JSONL, s": exporting[0].toFixed(1),
    "Export to Parquet, s": exporting[1].toFixed(1),
    "Peak memory browsing, with all scores, MB": memory[0],
    "Peak memory scoring, MB": memory[1],
    "Peak memory exporting, MB": memory[2],
  };
}

await bundle(join(ROOT, "dist"), HOST);
await inScratchFolder(async (folder) => {
  // The engines must not find columns that an earlier run has cached.
  process.env.MISSTEP_HOME = join(folder, "home");
  if (process.argv.includes("--queries")) {
    const path = join(folder, "rows.jsonl");
    writeShortSamples(path, 1e6);
    const [first, again] = [await timeQueries(path), await timeQueries(path)];
    console.log("Medians until the page of entries, and in brackets until the distributions and groups too.");
    return printTable([
      ["", "First time", "Opened again"],
      ...first.map((line, at) => [...line, again[at][1]]),
    ]);
  }
  const results: Record<string, string>[] = [];
  for (const [at, [size, files]] of sizes.entries()) {
    const path = join(folder, files ? `${at}` : `${at}.jsonl`);
    results.push(
      await measure(
        path,
        files ? writeLargeFolder(path, size * 1e6, files) : writeLargeFile(path, size * 1e6),
      ),
    );
    rmSync(path, { recursive: true });
  }
  printTable([
    ["", ...sizes.map(([size, files]) => `${size} MB${files ? ` in ${files} files` : ""}`)],
    ...Object.keys(results[0]).map((name) => [name, ...results.map((result) => result[name])]),
  ]);
});
