import { STYLE_FEATURES } from "../../src/scoring/builtin/features";
import { createNetwork, type Network } from "../../src/scoring/builtin/network";
import type { TrainingSolution } from "../../src/train/examples";
import { fit } from "../../src/train/fit";

// A network that is shown a solution's style learns which source it is from, and loses two points of F1 by it.
// So style has one use only: to tell human writing, in which a terse step is seldom a wrong one.

/** What human writing adds to a step's logit. More would calm it further, and hide the errors of models that imitate it. */
const TRUST = 0.7;
const OPTIONS = {
  maxEpochs: 40,
  patience: 5,
  rate: 0.05,
  pull: { dense: 1e-4, words: 0 },
  classWeights: { right: 1, wrong: 1 },
  seed: 0,
};

/** A linear network on the style features, which come last, whose logit says that a person wrote the solution. */
export async function fitWriter(solutions: TrainingSolution[]): Promise<Network> {
  const rows = solutions.map(({ inputs, domain }) => ({
    input: { dense: inputs[0]!.dense.slice(-STYLE_FEATURES.length), words: new Uint16Array() },
    target: Number(domain === "human-writing"),
    domain: "all",
  }));
  const start = createNetwork({ inputs: STYLE_FEATURES.length, hidden: 0, buckets: 0 });
  return (await fit(start, rows, rows, OPTIONS, {})).network;
}

/** The network, given the style features too, and two units that add TRUST as the writer's logit goes from −1 to 1. */
export function trustingPeople(network: Network, writer: Network): Network {
  const { inputs, hidden, buckets } = network.shape;
  const width = hidden + 2;
  const wider = createNetwork({ inputs: inputs + writer.shape.inputs, hidden: width, buckets });
  for (const part of ["bias", "direct", "hiddenBias", "output", "words"] as const)
    wider[part].set(network[part]);
  for (let input = 0; input < inputs; input++)
    wider.mixing.set(network.mixing.subarray(input * hidden, (input + 1) * hidden), input * width);
  writer.direct.forEach((weight, at) => wider.mixing.set([weight, weight], (inputs + at) * width + hidden));
  wider.hiddenBias.set([writer.bias[0] + 1, writer.bias[0] - 1], hidden);
  wider.output.set([TRUST / 2, -TRUST / 2], hidden);
  return wider;
}
