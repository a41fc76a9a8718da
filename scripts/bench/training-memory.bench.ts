import { spawnSync } from "node:child_process";
import { appendFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { printTable } from "../../src/cli/output";
import { packagePath } from "../../src/support/paths";
import { formatBytes } from "../../src/support/words";
import { dataFolder, readRows } from "../train-builtin/public-data";
import { inScratchFolder } from "./models/workers";

// The peak memory of `misstep bundle` on 1 GB of rows, and of `misstep train` on over a million labelled steps.
// Run `npm run build` first. `--against CLI` runs another build's cli.js too; `--only bundle` or `train` picks one.

const { values: options } = parseArgs({ options: { against: { type: "string" }, only: { type: "string" } } });
const data = dataFolder();
if (!data) process.exit(0);

interface SourceRow {
  problem: string;
  steps: string[];
}

const sources = ["prmbench", "mr-ben", "bigbench-mistake"].flatMap((name) =>
  readRows<SourceRow>(join(data, "train", `${name}.jsonl.gz`)),
);

/** The sources over and over, each time as new problems. */
function writeCopies(
  path: string,
  isEnough: (copies: number) => boolean,
  shape: (row: SourceRow) => object,
): void {
  let copies = 0;
  do {
    const rows = sources.map((row) => shape({ ...row, problem: `${copies}. ${row.problem}` }));
    appendFileSync(path, rows.map((row) => `${JSON.stringify(row)}\n`).join(""));
  } while (!isEnough(++copies));
}

const pairOf = ({ problem, steps }: SourceRow): object => ({
  prompt: problem,
  chosen: steps.join("\n\n"),
  rejected: steps.toReversed().join("\n\n"),
});

const REPORT_USAGE = `data:text/javascript,process.on("exit", () => console.error("\\n" + JSON.stringify(process.resourceUsage())))`;

/** Peak memory, and processor time. */
function measure(cli: string, args: string[], out: string): string[] {
  const command = ["--import", REPORT_USAGE, cli, ...args, "--out", out];
  const { status, stderr } = spawnSync(process.execPath, command, { encoding: "utf8" });
  rmSync(out, { recursive: true, force: true });
  if (stderr.includes("heap out of memory")) return ["out of heap", "–"];
  if (status !== 0) throw new Error(stderr);
  const usage: NodeJS.ResourceUsage = JSON.parse(stderr.trim().split("\n").at(-1)!);
  return [
    formatBytes(usage.maxRSS * 1024),
    `${((usage.userCPUTime + usage.systemCPUTime) / 1e6).toFixed(0)} s`,
  ];
}

await inScratchFolder(async (folder) => {
  const builds = [packagePath("dist", "cli.js"), ...(options.against ? [options.against] : [])];
  const table = [["Command", "Input", "Peak", "CPU", ...(options.against ? ["Other's peak", "CPU"] : [])]];
  const run = (command: string, file: string): void => {
    const [name, ...flags] = command.split(" ");
    const figures = builds.flatMap((cli) => measure(cli, [name, file, ...flags], join(folder, "out")));
    table.push([command, formatBytes(statSync(file).size), ...figures]);
  };
  if (options.only !== "train") {
    const [steps, pairs] = [join(folder, "steps.jsonl"), join(folder, "pairs.jsonl")];
    writeCopies(
      steps,
      () => statSync(steps).size >= 1e9,
      (row) => row,
    );
    run("bundle --recipe prm", steps);
    rmSync(steps);
    writeCopies(pairs, () => statSync(pairs).size >= 1e9, pairOf);
    run("bundle --recipe sft", pairs);
    run("bundle --recipe grpo", pairs);
    rmSync(pairs);
  }
  if (options.only !== "bundle") {
    const labelled = join(folder, "labelled.jsonl");
    writeCopies(
      labelled,
      (copies) => copies === 10,
      (row) => row,
    );
    run("train", labelled);
  }
  printTable(table);
});
