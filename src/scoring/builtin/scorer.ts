import { sigmoid } from "../../support/numbers";
import type { Scorer } from "../types";
import { bundledFolder, readBuiltin } from "./model-files";
import { openNetwork } from "./open-network";
import { readerFor } from "./reader";
import { UNFAMILIAR } from "./scope";

/** The bundled model, or one adapted from it. */
export async function openBuiltinScorer(folder = bundledFolder()): Promise<Scorer> {
  const model = await readBuiltin(folder);
  const network = await openNetwork(model.graph);
  const { name, revision, rule, threshold, also_reads } = model.settings;
  const read = readerFor(model);
  return {
    info: { name, revision, rule, threshold, kind: "builtin", device: "cpu" },
    async score(solution, job, current) {
      job.signal?.throwIfAborted();
      if (solution.steps.length === 0) return { steps: [] };
      const { inputs, checks, unfamiliar: kinds } = read(solution, current);
      const steps = Array.from(await network.logits(inputs), (logit) => ({ score: sigmoid(logit) }));
      const unfamiliar = kinds.find((kind) => !also_reads.includes(kind));
      if (!unfamiliar) return { steps };
      // A proof holds in any text; any other score would be a guess.
      const reason = UNFAMILIAR[unfamiliar];
      return {
        steps: steps.map((step, at) => (checks[at].findings.length > 0 ? step : { score: null, reason })),
        lowConfidence: reason,
      };
    },
    dispose: () => network.dispose(),
  };
}
