/** What a network is given for one step. */
export interface StepInput {
  dense: Float32Array;
  /** Buckets of hashed words; none for a head on hidden states. */
  words: Uint16Array;
}

export interface Shape {
  inputs: number;
  /** 0 makes the network linear. */
  hidden: number;
  buckets: number;
}

/**
 * logit = bias + direct · x + output · relu(x × mixing + hiddenBias) + Σ words[bucket] / √(buckets in the step).
 * The parts are views of one array, `all`, which is what an optimiser sees.
 */
export interface Network {
  shape: Shape;
  all: Float64Array;
  bias: Float64Array;
  direct: Float64Array;
  /** inputs × hidden, row by row. */
  mixing: Float64Array;
  hiddenBias: Float64Array;
  output: Float64Array;
  words: Float64Array;
}

export const PARTS = ["bias", "direct", "mixing", "hiddenBias", "output", "words"] as const;

/** A network of zeros, or with a copy of the given values. */
export function createNetwork(shape: Shape, values?: Float64Array): Network {
  const { inputs, hidden, buckets } = shape;
  const all = values?.slice() ?? new Float64Array(1 + inputs + (inputs + 2) * hidden + buckets);
  let end = 0;
  const next = (size: number): Float64Array => all.subarray(end, (end += size));
  return {
    shape,
    all,
    bias: next(1),
    direct: next(inputs),
    mixing: next(inputs * hidden),
    hiddenBias: next(hidden),
    output: next(hidden),
    words: next(buckets),
  };
}

export const wordShare = ({ words }: StepInput): number => 1 / Math.sqrt(words.length + 1);

/** A step's logit. It leaves the hidden layer's activations in `activations`, for `addGradient`. */
export function logitOf(
  network: Network,
  input: StepInput,
  activations: Float64Array = new Float64Array(network.shape.hidden),
): number {
  const { direct, mixing, output, words } = network;
  const { dense } = input;
  const hidden = activations.length;
  let logit = network.bias[0];
  activations.set(network.hiddenBias);
  for (let feature = 0; feature < dense.length; feature++) {
    const x = dense[feature];
    if (x === 0) continue;
    logit += direct[feature] * x;
    for (let unit = 0, at = feature * hidden; unit < hidden; unit++, at++)
      activations[unit] += mixing[at] * x;
  }
  for (let unit = 0; unit < hidden; unit++) {
    if (activations[unit] > 0) logit += output[unit] * activations[unit];
    else activations[unit] = 0;
  }
  let fromWords = 0;
  for (const bucket of input.words) fromWords += words[bucket];
  return logit + fromWords * wordShare(input);
}
