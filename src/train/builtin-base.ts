import { checkSolution } from "../checks/check-solution";
import { saveModel } from "../models/store";
import { CONTEXT_FEATURES, featuresOf } from "../scoring/builtin/features";
import { readBuiltin } from "../scoring/builtin/model-files";
import { type Unfamiliar, unfamiliarKind } from "../scoring/builtin/scope";
import { grouped } from "../support/grouped";
import { checkpoint } from "../support/job";
import { sigmoid } from "../support/numbers";
import { logitOf } from "./backpropagation";
import type { Base } from "./base";
import { writeBuiltin } from "./builtin-files";
import { decodeNetwork } from "./graph";

/** A kind of text counts as learnt once it is this share of the solutions. */
const FAMILIAR_SHARE = 0.1;

/** The built-in model, or one adapted from it, as the start of further training. */
export async function openBuiltinBase(folder: string): Promise<Base> {
  const { settings, graph } = await readBuiltin(folder);
  const start = decodeNetwork(graph);
  const kinds: (Unfamiliar | null)[] = [];
  return {
    name: settings.name,
    method: "adapted",
    rule: settings.rule,
    async inputsOf(solution) {
      const checks = checkSolution(solution);
      kinds.push(unfamiliarKind(solution, checks));
      return featuresOf(solution, checks);
    },
    outOfContext: ({ dense, words }) => ({ dense: dense.slice().fill(0, 0, CONTEXT_FEATURES), words }),
    plan: (training) => ({
      start,
      rate: 2e-3,
      // What the model knows already is worth a fixed number of steps: few labels move it little.
      pull: { dense: Math.max(1e-3, 10 / training.length), words: Math.max(3e-5, 0.3 / training.length) },
      prepare: (input) => input,
      finish: (network) => network,
    }),
    async rate(solutions, job) {
      const scores: number[][] = [];
      for (const solution of solutions) {
        await checkpoint(job);
        scores.push(
          featuresOf(solution, checkSolution(solution)).map((input) => sigmoid(logitOf(start, input))),
        );
      }
      return { rule: settings.rule, threshold: settings.threshold, scores };
    },
    async save(destination, network, { card, ...model }, replace) {
      const learnt = [...grouped(kinds, (kind) => kind)].flatMap(([kind, { length }]) =>
        kind && length >= FAMILIAR_SHARE * kinds.length ? [kind] : [],
      );
      const description = { ...model, also_reads: [...new Set([...settings.also_reads, ...learnt])] };
      await saveModel(
        destination,
        async (temporary) => {
          const { revision } = await writeBuiltin(temporary, network, description);
          return { ...model, kind: "builtin", source: settings.name, revision, card };
        },
        { replace },
      );
    },
    dispose: () => Promise.resolve(),
  };
}
