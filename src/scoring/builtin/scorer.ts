import { loadRuntime, openSession, type Runtime, type Tensor } from "../../models/runtime";
import { sigmoid, sum } from "../../support/numbers";
import type { Scorer } from "../types";
import { bundledFolder, readBuiltin } from "./model-files";
import { type StepInput, wordShare } from "./network";
import { readerFor } from "./reader";
import { UNFAMILIAR } from "./scope";

/** The bundled model, or one adapted from it. */
export async function openBuiltinScorer(folder = bundledFolder()): Promise<Scorer> {
  const [model, runtime] = await Promise.all([readBuiltin(folder), loadRuntime()]);
  // A thread pool would cost this small graph more than it saves.
  const session = await openSession(model.graph, { intraOpNumThreads: 1 });
  const { name, revision, rule, threshold, also_reads } = model.settings;
  const read = readerFor(model);
  return {
    info: { name, revision, rule, threshold, kind: "builtin", device: "cpu" },
    async score(solution, job, current) {
      job.signal?.throwIfAborted();
      if (solution.steps.length === 0) return { steps: [] };
      const { inputs, checks, unfamiliar: kinds } = read(solution, current);
      const { logits } = await session.run(feedsOf(inputs, runtime));
      const steps = Array.from(logits.data as Float32Array, (logit) => ({ score: sigmoid(logit) }));
      const unfamiliar = kinds.find((kind) => !also_reads.includes(kind));
      if (!unfamiliar) return { steps };
      // A proof holds in any text; any other score would be a guess.
      const reason = UNFAMILIAR[unfamiliar];
      return {
        steps: steps.map((step, at) => (checks[at].findings.length > 0 ? step : { score: null, reason })),
        lowConfidence: reason,
      };
    },
    dispose: () => session.release(),
  };
}

/** The words of all steps go in one list, beside the step that owns each. */
function feedsOf(inputs: StepInput[], { Tensor }: Runtime): Record<string, Tensor> {
  const width = inputs[0].dense.length;
  const dense = new Float32Array(inputs.length * width);
  const words = new Int32Array(sum(inputs.map((input) => input.words.length)));
  const owners = new Int32Array(words.length);
  let end = 0;
  inputs.forEach((input, step) => {
    dense.set(input.dense, step * width);
    words.set(input.words, end);
    owners.fill(step, end, (end += input.words.length));
  });
  return {
    features: new Tensor("float32", dense, [inputs.length, width]),
    buckets: new Tensor("int32", words, [words.length]),
    owners: new Tensor("int32", owners, [words.length]),
    shares: new Tensor("float32", Float32Array.from(inputs, wordShare), [inputs.length]),
  };
}
