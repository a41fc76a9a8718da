import { join } from "node:path";
import { HEAD_GRAPH } from "../../models/decoder/files";
import { loadRuntime, openSession } from "../../models/runtime";
import { resolveModel } from "../../models/store";
import type { ModelRequest } from "../../models/types";
import { InputError, RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import { sigmoid } from "../../support/numbers";
import type { Scorer } from "../types";
import { beyondContext, scoresFor } from "./passes";
import { openStepStates } from "./step-states";

/** An imported PRM or outcome reward model, or a head that was trained on an imported model. */
export async function openLocalScorer(request: ModelRequest, job: Job): Promise<Scorer> {
  const { folder, manifest } = await resolveModel(request.model);
  if (manifest.kind === "gguf")
    throw new InputError(
      `${manifest.name} is a GGUF model, not a PRM. To rate steps with it, name it as judge:${request.model}.`,
    );
  if (manifest.kind !== "prm") {
    throw new InputError(
      `${manifest.name} is a plain language model, not a PRM: it has no reward head. Use it as a judge, or train a head on it. ` +
        "If it was trained to answer + or -, import it again with the family math-shepherd or rlhflow.",
    );
  }
  const { Tensor } = await loadRuntime();
  const head = await openSession(join(folder, HEAD_GRAPH), { intraOpNumThreads: 1 });
  const states = await openStepStates(request, job, manifest.family);
  const isOutcome = manifest.family === "outcome" || undefined;

  async function probabilities(rows: Float32Array[]): Promise<number[]> {
    if (rows.length === 0) return [];
    const matrix = new Float32Array(rows.length * states.size);
    rows.forEach((row, index) => matrix.set(row, index * states.size));
    const outputs = await head.run({ [head.inputNames[0]]: new Tensor(matrix, [rows.length, states.size]) });
    const logits = Array.from(outputs[head.outputNames[0]].data as Float32Array);
    if (logits.length === rows.length && logits.every(Number.isFinite)) return logits.map(sigmoid);
    throw new RunError(
      `The head of ${manifest.name} did not give one number per step; the model is damaged.`,
    );
  }

  return {
    get info() {
      return {
        ...states.info,
        kind: "prm" as const,
        rule: manifest.rule,
        threshold: manifest.threshold,
        isOutcome,
      };
    },
    async score(solution, job) {
      const reached = (await states.read(solution, job)).filter((state) => state !== null);
      return scoresFor(
        solution,
        await probabilities(reached),
        beyondContext(manifest.decoder.context_length),
      );
    },
    async dispose() {
      await Promise.all([states.dispose(), head.release()]);
    },
  };
}
