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
    rounds: { type: "string", default: "5" },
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
    startWorker<Seconds>(PYTHON, [workerFile("generation_worker.py"), checkpoint, kind]),
  ];
  for (const worker of workers) await worker.ask({ prompt: [0, 1, 2, 3], more: 2 });
  const times: Seconds[][] = [[], []];
  for (let round = 1; round <= Number(options.rounds); round++) {
    // Each round starts with another token, so that no cache is of use.
    const prompt = Array.from({ length: TOKENS.prefill }, (_, at) => round + at);
    for (const [index, worker] of workers.entries())
      times[index].push(await worker.ask({ prompt, more: TOKENS.decode }));
  }
  for (const worker of workers) worker.stop();
  return (["prefill", "decode"] as const).map((phase) => {
    const [ours, theirs] = times.map(
      (rounds) =>
        TOKENS[phase] /
        quantile(
          rounds.map((round) => round[phase]),
          0.5,
        ),
    );
    return [
      `${precision} and ${kind}, ${phase}`,
      ours.toFixed(1),
      theirs.toFixed(1),
      `${(ours / theirs).toFixed(2)}×`,
    ];
  });
}

await inScratchFolder(async (folder) => {
  const checkpoint = join(folder, "checkpoint");
  await writeRandomCheckpoint(checkpoint, shapeNamed(options.shape), "language");
  const rows = [[`${options.shape}, ${SETTING}, tokens/s`, "Misstep", "llama.cpp", "Ratio"]];
  for (const pair of LIKE_PRECISIONS) rows.push(...(await compare(checkpoint, join(folder, "model"), pair)));
  printTable(rows);
});
