import type { Precision } from "../types";
import { type Backend, disagreement } from "./backend";
import type { Seat } from "./devices";
import { deviceFault } from "./faults";
import { openImportedBackend } from "./imported-backend";
import { EXACT, type Scheme } from "./schemes";
import { Sequence } from "./sequence";
import { TRIAL_VOCABULARY, withTrialModel } from "./trial-model";

/** How one scheme did on one device. */
export type Trial =
  { works: true; error: number; tokensPerSecond: number } | { works: false; reason: string };

/** Long and short runs take different kernels, and some drivers get one kind wrong. */
const RUNS = [40, 1, 5, 36];
/** Of the worst run. Float16 has ten bits, as CUDA's float32 products do; a wrong kernel is off by half or more. */
const MOST_ERROR = { floats: 0.03, bytes: 0.2 };

/** Runs a generated model on the device, against what the CPU gives for the same weights without any rounding. */
export function knownAnswerTest(
  seat: Seat,
  scheme: Scheme,
  precision: Precision,
  headSize = 128,
): Promise<Trial> {
  return withTrialModel(precision, headSize, async (model) => {
    const use = async <T>(
      setup: Parameters<typeof openImportedBackend>[1],
      work: (backend: Backend) => Promise<T>,
    ): Promise<T> => {
      const backend = await openImportedBackend(model, setup, {});
      return work(backend).finally(() => backend.dispose());
    };
    const total = RUNS.reduce((all, run) => all + run);
    const tokens = Array.from({ length: total }, (_, at) => (at * at + 3 * at) % TRIAL_VOCABULARY);
    const wanted = await use(
      { output: "states", seat: { device: "cpu" }, scheme: EXACT, target: "gpu" },
      (backend) => outputsOf(backend, tokens, [total]),
    );
    try {
      return await use<Trial>({ output: "states", seat, scheme }, async (backend) => {
        const found = await outputsOf(backend, tokens, RUNS);
        const error = worstRun(found, wanted);
        if (error > MOST_ERROR[scheme.cache === "uint8" ? "bytes" : "floats"]) {
          const isZero = found.every((row) => row.every((value) => value === 0));
          return {
            works: false,
            reason: isZero ? "it gives only zeros" : `its results are wrong by ${Math.round(100 * error)}%`,
          };
        }
        // The first pass compiled the kernels.
        const start = performance.now();
        await outputsOf(backend, tokens, RUNS);
        return { works: true, error, tokensPerSecond: (1000 * total) / (performance.now() - start) };
      });
    } catch (error) {
      return { works: false, reason: deviceFault(error) };
    }
  });
}

function worstRun(found: Float32Array[], wanted: Float32Array[]): number {
  let end = 0;
  return Math.max(
    ...RUNS.map((length) => disagreement(found.slice(end), wanted.slice(end, (end += length)))),
  );
}

/** Every token's output, read in runs of the given lengths. */
export async function outputsOf(backend: Backend, tokens: number[], runs: number[]): Promise<Float32Array[]> {
  const [sequence, states] = [new Sequence(backend, false), [] as Float32Array[]];
  try {
    for (const length of runs)
      states.push(
        ...(await sequence.read(
          tokens,
          Array.from({ length }, (_, at) => states.length + at),
          {},
        )),
      );
    return states;
  } finally {
    sequence.dispose();
  }
}
