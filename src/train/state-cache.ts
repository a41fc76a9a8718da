import { readFile } from "node:fs/promises";
import type { StepStates } from "../scoring/prm/step-states";
import { imageContents } from "../solution/images";
import { problemKey } from "../solution/problem";
import type { Solution } from "../solution/types";
import { writeFileAtomically } from "../support/atomic-file";
import { cachePath } from "../support/cache";
import { fingerprint } from "../support/hash";
import type { Job } from "../support/job";

const VERSION = 1;

/**
 * A solution's hidden states, computed once for each model. A file holds one row of float32 for each step, NaN
 * for a step that has none; one of the wrong size is computed again.
 */
export async function cachedStates(
  model: StepStates,
  solution: Solution,
  job: Job,
): Promise<(Float32Array | null)[]> {
  const { size, info } = model;
  const key = stateKey(solution, await imageContents(solution, info));
  const path = cachePath(`states-${VERSION}`, fingerprint(info.revision), key.slice(0, 2), `${key}.bin`);
  const table = new Float32Array(solution.steps.length * size).fill(NaN);
  const bytes = new Uint8Array(table.buffer);
  const stored = await readFile(path).catch(() => null);
  if (stored?.length === bytes.length) bytes.set(stored);
  else {
    (await model.read(solution, job)).forEach((state, step) => state && table.set(state, step * size));
    await writeFileAtomically(path, bytes);
  }
  return solution.steps.map((_, step) =>
    Number.isNaN(table[step * size]) ? null : table.subarray(step * size, (step + 1) * size),
  );
}

/** The exact text, since a model reads white space too; and the problem's key, where there is more to it. */
function stateKey(solution: Solution, pictures: string[]): string {
  const { problem, steps } = solution;
  const [text, whole] = [fingerprint(problem, ...steps), problemKey(solution)];
  return whole === problemKey({ problem }) && pictures.length === 0
    ? text
    : fingerprint(text, whole, ...pictures);
}
