import { saveModel } from "../models/store";
import { decodeNetwork } from "../scoring/builtin/decode-network";
import { withoutContext } from "../scoring/builtin/features";
import { readBuiltin } from "../scoring/builtin/model-files";
import { logitOf } from "../scoring/builtin/network";
import { featuresIn, readerFor } from "../scoring/builtin/reader";
import type { Unfamiliar } from "../scoring/builtin/scope";
import { writeFileAtomically } from "../support/atomic-file";
import { InputError } from "../support/errors";
import { checkpoint } from "../support/job";
import { sigmoid } from "../support/numbers";
import { within } from "../support/writable-path";
import type { Base } from "./base";
import { writeBuiltin } from "./builtin-files";

/** A kind of text counts as learnt once it is this share of the solutions. */
const FAMILIAR_SHARE = 0.1;

/** The built-in model, or one adapted from it, as the start of further training. */
export async function openBuiltinBase(folder: string): Promise<Base> {
  const base = await readBuiltin(folder);
  const { settings } = base;
  const start = decodeNetwork(base.graph);
  const read = readerFor(base);
  const met = { solutions: 0, kinds: new Map<Unfamiliar, number>() };
  return {
    name: settings.name,
    method: "adapted",
    rule: settings.rule,
    async inputsOf(solution) {
      if ("isRun" in solution)
        throw new InputError(
          "The built-in model does not read agents' runs. Train on an imported model, with --model.",
        );
      const { inputs, unfamiliar } = read(solution);
      met.solutions++;
      for (const kind of unfamiliar) met.kinds.set(kind, (met.kinds.get(kind) ?? 0) + 1);
      return inputs;
    },
    outOfContext: withoutContext(featuresIn(base)),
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
        scores.push(read(solution).inputs.map((input) => sigmoid(logitOf(start, input))));
      }
      return { rule: settings.rule, threshold: settings.threshold, scores };
    },
    async save(destination, network, { card, files, ...model }, replace) {
      const learnt = [...met.kinds].flatMap(([kind, times]) =>
        times >= FAMILIAR_SHARE * met.solutions ? kind : [],
      );
      const description = { ...model, also_reads: [...new Set([...settings.also_reads, ...learnt])] };
      await saveModel(
        destination,
        async (temporary) => {
          const { revision } = await writeBuiltin(
            temporary,
            network,
            { ...description, version: settings.version, features: settings.features },
            base.scope,
          );
          for (const [name, text] of Object.entries(files))
            await writeFileAtomically(within(temporary, name), text);
          return { ...model, kind: "builtin", source: settings.name, revision, card };
        },
        { replace },
      );
    },
    dispose: () => Promise.resolve(),
  };
}
