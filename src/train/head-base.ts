import type { ModelRequest } from "../models/types";
import { createNetwork } from "../scoring/builtin/network";
import { openPrmScorer } from "../scoring/prm/open";
import { openStepStates } from "../scoring/prm/step-states";
import { saveTrainedHead } from "../scoring/prm/trained-head";
import { checkpoint, type Job } from "../support/job";
import { logit, mean, sum } from "../support/numbers";
import type { Base, Plan } from "./base";
import { targetsOf, type TrainingStep } from "./examples";
import { encodeNetwork } from "./graph";
import { type Listed, listed } from "./listed";
import { cachedStates } from "./state-cache";

const NO_WORDS = new Uint16Array();
/** Enough to tell each dimension's mean and spread. */
const STATISTICS_SAMPLE = 2000;

/** An imported PRM or language model, frozen, under a new linear head. */
export async function openHeadBase(request: ModelRequest, isPrm: boolean, job: Job): Promise<Base> {
  const states = await openStepStates(request, job);
  let disposal: Promise<void> | undefined;
  const dispose = (): Promise<void> => (disposal ??= states.dispose());
  return {
    name: states.info.name,
    seesImages: states.info.seesImages,
    method: "head",
    rule: "first-below",
    inputsOf: async (solution, job) =>
      (await cachedStates(states, solution, job)).map((dense) => dense && { dense, words: NO_WORDS }),
    // A decoder's state knows nothing of the steps after it.
    outOfContext: (input) => input,
    plan: (training) => planHead(training, states.size),
    async rate(solutions, job) {
      if (!isPrm) return null;
      // Two copies of a large model may not fit.
      await dispose();
      const scorer = await openPrmScorer(request, job);
      try {
        const scores: (number | null)[][] = [];
        for (const solution of solutions) {
          await checkpoint(job);
          scores.push(
            (await scorer.score(solution, { ...job, onProgress: undefined })).steps.map(({ score }) => score),
          );
          job.onProgress?.({
            message: "Scoring with the old head",
            done: scores.length,
            total: solutions.length,
          });
        }
        return { rule: scorer.info.rule, threshold: scorer.info.threshold, scores };
      } finally {
        await scorer.dispose();
      }
    },
    async save(folder, network, model, replace) {
      await saveTrainedHead(
        folder,
        { ...model, base: request.model, graph: encodeNetwork(network) },
        { replace },
      );
    },
    dispose,
  };
}

/** A few dimensions of a hidden state dwarf the rest, so the head is fitted on standardised ones. */
function planHead(training: Listed<TrainingStep>, size: number): Plan {
  const stride = Math.ceil(training.length / STATISTICS_SAMPLE);
  const sample = listed(Math.ceil(training.length / stride), (at) => training.at(at * stride)!.input.dense);
  const [centres, squares] = [new Float64Array(size), new Float64Array(size)];
  for (const state of sample) for (let at = 0; at < size; at++) centres[at] += state[at] / sample.length;
  for (const state of sample)
    for (let at = 0; at < size; at++) squares[at] += (state[at] - centres[at]) ** 2 / sample.length;
  const spreads = squares.map((square) => Math.sqrt(square) + 1e-4);
  const start = createNetwork({ inputs: size, hidden: 0, buckets: 0 });
  start.bias[0] = logit(mean(targetsOf(training)));
  return {
    start,
    rate: Math.min(0.02, 1 / size),
    pull: { dense: Math.max(1e-3, (0.02 * size) / training.length), words: 0 },
    prepare({ dense, words }) {
      const standard = new Float32Array(size);
      for (let at = 0; at < size; at++) standard[at] = (dense[at] - centres[at]) / spreads[at];
      return { dense: standard, words };
    },
    finish(fitted) {
      const network = createNetwork(fitted.shape);
      network.direct.set(fitted.direct.map((weight, at) => weight / spreads[at]));
      network.bias[0] = fitted.bias[0] - sum(network.direct.map((weight, at) => weight * centres[at]));
      return network;
    },
  };
}
