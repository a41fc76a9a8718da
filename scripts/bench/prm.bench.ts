import { loadavg } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { printTable } from "../../src/cli/output";
import { DEFAULT_PRECISION, importModel } from "../../src/models/import/import-model";
import type { Solution } from "../../src/solution/types";
import { sum } from "../../src/support/numbers";
import { shapeNamed, writeRandomCheckpoint } from "./models/random-checkpoint";
import { evenlySpaced, longTrace, pools, processBench } from "./models/solutions";
import {
  inScratchFolder,
  PYTHON,
  pythonHas,
  skip,
  startBundled,
  startWorker,
  SETTING,
  type Worker,
  workerFile,
} from "./models/workers";

// A PRM of Qwen3-0.6B's shape, in Misstep and in transformers. The two take turns row by row, so that
// whatever else the machine is doing falls on both.

interface Reply {
  seconds: number;
  scores: number[];
  peak: number;
}
type Scorer = Worker<Reply>;

const { values: options } = parseArgs({
  options: {
    rows: { type: "string", default: "12" },
    problems: { type: "string", default: "4" },
    samples: { type: "string", default: "32" },
    characters: { type: "string", default: "30000" },
  },
});
if (!process.env.MISSTEP_DATA) skip("MISSTEP_DATA is not set");
if (!pythonHas("torch", "transformers", "psutil"))
  skip("MISSTEP_PYTHON names no Python with test/reference/requirements.txt");

const WARM_UP: Solution = { problem: "What is 1 + 1? ".repeat(8), steps: ["1 + 1 = 2"] };
const seconds = (replies: Reply[]): number => sum(replies.map((reply) => reply.seconds));

async function takeTurns(scorers: Scorer[], solutions: Solution[]): Promise<Reply[][]> {
  const replies = scorers.map((): Reply[] => []);
  for (const solution of solutions) {
    for (const [index, scorer] of scorers.entries()) replies[index].push(await scorer.ask(solution));
  }
  return replies;
}

async function fasterPeer(checkpoint: string): Promise<[string, Scorer]> {
  const types = ["float32", "bfloat16"];
  const peers = types.map((type) =>
    startWorker<Reply>(PYTHON, [workerFile("prm_worker.py"), checkpoint, type]),
  );
  await takeTurns(peers, [WARM_UP]);
  const times = (await takeTurns(peers, processBench().slice(0, 1))).map(seconds);
  console.log(
    `transformers on one row: ${types.map((type, at) => `${type} ${times[at].toFixed(1)} s`).join(", ")}`,
  );
  const faster = times[0] < times[1] ? 0 : 1;
  peers[1 - faster].stop();
  return [types[faster], peers[faster]];
}

function speedRow(title: string, [ours, theirs]: Reply[][]): string[] {
  const pace = (replies: Reply[]): string => (replies.length / seconds(replies)).toFixed(2);
  return [`${title}, rows/s`, pace(ours), pace(theirs), `${(seconds(theirs) / seconds(ours)).toFixed(2)}×`];
}

function memoryRow(title: string, replies: Reply[][]): string[] {
  const [ours, theirs] = replies.map((each) => each.at(-1)!.peak);
  return [
    title,
    ...[ours, theirs].map((bytes) => `${Math.round(bytes / 1e6)} MB`),
    `${(ours / theirs).toFixed(2)}×`,
  ];
}

function meanGap(replies: Reply[][]): string {
  const [ours, theirs] = replies.map((each) => each.flatMap(({ scores }) => scores));
  return (sum(ours.map((score, step) => Math.abs(score - theirs[step]))) / ours.length).toFixed(4);
}

/** The time to rate again after an edit of the last of ten steps, over the time of the first rating. */
async function editShare(ours: Scorer): Promise<number> {
  const tenSteps = evenlySpaced(
    processBench().filter(({ steps }) => steps.length === 10),
    4,
  );
  const [whole, edited]: Reply[][] = [[], []];
  for (const { problem, steps } of tenSteps) {
    whole.push(await ours.ask({ problem, steps }));
    // At the step's very start, so that none of it can be reused.
    edited.push(await ours.ask({ problem, steps: steps.with(9, `Now: ${steps[9]}`) }));
  }
  return seconds(edited) / seconds(whole);
}

await inScratchFolder(async (folder) => {
  const [checkpoint, model] = [join(folder, "checkpoint"), join(folder, "model")];
  await writeRandomCheckpoint(checkpoint, shapeNamed("0.6B"), "prm");
  await importModel({ source: checkpoint, out: model }, {});
  const ours = startBundled<Reply>("prm-worker.ts", [model]);
  await ours.ask(WARM_UP);
  const [type, peer] = await fasterPeer(checkpoint);

  const rows = await takeTurns([ours, peer], evenlySpaced(processBench(), Number(options.rows)));
  const samples = evenlySpaced(pools(), Number(options.problems)).flatMap((pool) =>
    pool.slice(0, Number(options.samples)),
  );
  const pooled = await takeTurns([ours, peer], samples);
  const edit = await editShare(ours);
  // Last, since a process's peak never falls.
  const characters = Number(options.characters);
  const long = await takeTurns([ours, peer], [longTrace(characters)]);
  const [[ourLong], [theirLong]] = long;
  printTable([
    [SETTING, `Misstep ${DEFAULT_PRECISION}`, `transformers ${type}`, "Ratio"],
    speedRow(`${rows[0].length} ProcessBench rows`, rows),
    speedRow(`${samples.length} pool samples`, pooled),
    memoryRow("Peak memory", pooled),
    [
      `A trace of ${characters} characters, seconds`,
      ...[ourLong, theirLong].map((reply) => reply.seconds.toFixed(1)),
      `${(theirLong.seconds / ourLong.seconds).toFixed(2)}×`,
    ],
    memoryRow("Peak memory with it", long),
  ]);
  console.log(`The scores differ by ${meanGap(rows)} on average, and by ${meanGap(long)} on the trace.`);
  console.log(`Rating again after an edit of the last of ten steps: ${edit.toFixed(2)} of a full pass.`);
  console.log(`Load average over the last five minutes: ${loadavg()[1].toFixed(1)}.`);
  ours.stop();
  peer.stop();
});
