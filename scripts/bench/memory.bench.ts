import { rmSync } from "node:fs";
import { join } from "node:path";
import { printTable } from "../../src/cli/output";
import type { Solution } from "../../src/solution/types";
import { seededRandom } from "../../src/support/random";
import { bundle, HOST } from "../lib/bundle";
import { ROOT } from "../lib/processes";
import { cliUsage, type Usage } from "./cli-usage";
import { writeLargeFile } from "./editor/large-file";
import { inScratchFolder } from "./models/workers";

// The built CLI's peak memory and time on a large file. Give a size in MB to change it.
const megabytes = Number(process.argv[2] ?? 1000);
const SAMPLES = 8;

const random = seededRandom(1);
/** Samples in rows of their own, eight to a problem, with made-up recorded scores. */
function sampleRow({ steps }: Solution, row: number): object {
  const step_scores = { made: steps.map(() => Math.round(random() * 1e4) / 1e4) };
  return { problem: `Problem ${Math.floor(row / SAMPLES)}`, gold: "2", candidates: [{ steps, step_scores }] };
}

await bundle(join(ROOT, "dist"), HOST);
await inScratchFolder(async (folder) => {
  const file = join(folder, "rows.jsonl");
  const measure = (command: string, ...flags: string[]): Usage =>
    cliUsage([command, file, "--json", ...flags], folder);
  const rows = writeLargeFile(file, megabytes * 1e6);
  const [scoring, cached] = [measure("evaluate"), measure("evaluate")];
  rmSync(file);
  const samples = writeLargeFile(file, megabytes * 1e6, sampleRow);
  const ranking = measure(
    "best-of-n",
    "--recorded",
    "made",
    "--winners",
    join(folder, "winners.jsonl"),
    "--keep-wrong",
  );
  printTable([
    [`${megabytes} MB`, "Rows", "CPU time, s", "Peak memory, MB"],
    ...(
      [
        ["evaluate", rows, scoring],
        ["evaluate, every score cached", rows, cached],
        ["best-of-n, with its winners", samples, ranking],
      ] as const
    ).map(([name, amount, { seconds, peak }]) => [
      name,
      amount.toLocaleString("en-US"),
      seconds.toFixed(1),
      peak.toFixed(0),
    ]),
  ]);
  console.log(
    `Cached, evaluate takes ${(cached.seconds / scoring.seconds).toFixed(2)} of the time of scoring.`,
  );
});
