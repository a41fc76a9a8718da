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
