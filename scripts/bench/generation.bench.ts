import { loadavg } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { printTable } from "../../src/cli/output";
import { importModel } from "../../src/models/import/import-model";
import type { Precision } from "../../src/models/types";
import { quantile } from "../../src/support/numbers";
import { shapeNamed, writeRandomCheckpoint } from "./models/random-checkpoint";
import {
  inScratchFolder,
  PYTHON,
  pythonHas,
  skip,
  startBundled,
  startWorker,
  SETTING,
  workerFile,
} from "./models/workers";

// Prefill and greedy decoding beside llama.cpp, on random weights of one shape. The two take turns.

type Seconds = Record<"prefill" | "decode", number>;

const { values: options } = parseArgs({
  options: {
    shape: { type: "string", default: "0.6B" },
    prompt: { type: "string", default: "512" },
    rounds: { type: "string", default: "3" },
    context: { type: "string", default: "8000" },
  },
});
if (!pythonHas("llama_cpp", "gguf")) skip("MISSTEP_PYTHON names no Python with llama-cpp-python and gguf");

const TOKENS = { prefill: Number(options.prompt), decode: 32 };
const LIKE_PRECISIONS: [Precision, string][] = [
  ["int8", "Q8_0"],
  ["int4", "Q4_0"],
];

async function compare(
  checkpoint: string,
  model: string,
  [precision, kind]: [Precision, string],
): Promise<string[][]> {
  await importModel({ source: checkpoint, out: model, family: "language", precision, replace: true }, {});
  const workers = [
    startBundled<Seconds>("generation-worker.ts", [model]),
    startWorker<Seconds>(PYTHON, [
      workerFile("generation_worker.py"),
      checkpoint,
      kind,
      String(Math.max(TOKENS.prefill, Number(options.context)) + 1024),
    ]),
  ];
  for (const worker of workers) await worker.ask({ prompt: [0, 1, 2, 3], more: 2 });
  const rounds = Array.from({ length: Number(options.rounds) }, (_, round) => round + 1);
  // Each prompt starts with another token, so that no cache is of use.
  const promptOf = (length: number, first: number): number[] => Array.from({ length }, (_, at) => first + at);
  const takeTurns = async (prompts: number[][]): Promise<Seconds[][]> => {
    const times: Seconds[][] = [[], []];
    for (const prompt of prompts) {
      for (const [index, worker] of workers.entries())
        times[index].push(await worker.ask({ prompt, more: TOKENS.decode }));
    }
    return times;
  };
  const title = `${precision} and ${kind}`;
  const short = await takeTurns(rounds.map((round) => promptOf(TOKENS.prefill, round)));
  const rows = [
    speedRow(`${title}, prefill`, short, "prefill"),
    speedRow(`${title}, decode`, short, "decode"),
  ];
  // Reading so much takes minutes, so it is done once, at the default precision, and an empty prompt goes on from there.
  const context = Number(options.context);
  if (context > 0 && precision === "int8") {
    const long = await takeTurns([promptOf(context, 0), ...rounds.map(() => [])]);
    rows.push(
      speedRow(
        `${title}, decode after ${context} tokens`,
        long.map((times) => times.slice(1)),
        "decode",
      ),
    );
  }
  for (const worker of workers) worker.stop();
  return rows;
}

function speedRow(title: string, times: Seconds[][], phase: keyof Seconds): string[] {
  const [ours, theirs] = times.map(
    (rounds) =>
      TOKENS[phase] /
      quantile(
        rounds.map((round) => round[phase]),
        0.5,
      ),
  );
  return [title, ours.toFixed(1), theirs.toFixed(1), `${(ours / theirs).toFixed(2)}×`];
}

await inScratchFolder(async (folder) => {
  const checkpoint = join(folder, "checkpoint");
  await writeRandomCheckpoint(checkpoint, shapeNamed(options.shape), "language");
  const rows = [[`${options.shape}, ${SETTING}, tokens/s`, "Misstep", "llama.cpp", "Ratio"]];
  for (const pair of LIKE_PRECISIONS) rows.push(...(await compare(checkpoint, join(folder, "model"), pair)));
  printTable(rows);
  console.log(`Load average over the last five minutes: ${loadavg()[1].toFixed(1)}.`);
});
