import { mean } from "../../support/numbers";
import type { ImportedSpec } from "../manifest";

// In real models a few channels of the keys are far larger than the rest, through a bias (Qwen2) or a norm's
// weights (Qwen3). Rounding would drown the others, and float16 would overflow. Two changes leave attention's
// result as it is and even the channels out: taking one vector from every key, and dividing a channel of the keys
// by what that of the queries is multiplied by. Both are measured once, as the model opens, on a fixed input.

/** Each is [heads + 2 × kv heads, size]: a layer's heads become (heads − centre) × factor. */
export interface Balance {
  centre: Float32Array;
  factor: Float32Array;
  /** How large the product of a balanced query and key could be. */
  largestProduct: number;
}

/** Few enough for one chunk under every scheme. */
const SAMPLE_TOKENS = 30;
/** A channel that turns by less than a radian over so many tokens keeps its mean. */
const STEADY_TOKENS = 8192;
/** A channel that was quiet in the sample counts as this share of its head's average. */
const LEAST_SHARE = 0.2;

/** Low ids are common tokens in most vocabularies. */
export function sampleTokens({ embeddings, context_length }: ImportedSpec): number[] {
  const length = Math.min(SAMPLE_TOKENS, context_length);
  return Array.from({ length }, (_, at) => (300 + 53 * at) % embeddings.rows);
}

export function neutralBalance({ heads, kv_heads, head_size }: ImportedSpec): Balance {
  const size = (heads + 2 * kv_heads) * head_size;
  return { centre: new Float32Array(size), factor: new Float32Array(size).fill(1), largestProduct: 0 };
}

/** `sample` holds a layer's heads for each of the sample's tokens. */
export function measureBalance(spec: ImportedSpec, sample: Float32Array): Balance {
  const { heads, kv_heads, head_size: size, rope } = spec;
  const balance = neutralBalance(spec);
  const { centre, factor } = balance;
  const [tokens, group, pairs] = [sample.length / centre.length, heads / kv_heads, size / 2];
  const meanOf = (channel: number, power: 1 | 2): number => {
    let total = 0;
    for (let at = channel; at < sample.length; at += centre.length)
      total += (sample[at] - centre[channel]) ** power;
    return total / tokens;
  };
  /** The two channels of a pair turn into each other, so they are measured and scaled as one. */
  const sizesOf = (starts: number[]): number[] => {
    const sizes = rope.frequencies.map((_, pair) =>
      Math.sqrt(mean(starts.map((start) => meanOf(start + pair, 2) + meanOf(start + pair + pairs, 2)))),
    );
    const least = LEAST_SHARE * mean(sizes) || 1;
    return sizes.map((each) => Math.max(each, least));
  };

  for (let head = 0; head < kv_heads; head++) {
    const key = (heads + head) * size;
    const queries = Array.from({ length: group }, (_, member) => (head * group + member) * size);
    for (let channel = 0; channel < size; channel++) {
      if (rope.frequencies[channel % pairs] * STEADY_TOKENS < 1)
        centre[key + channel] = meanOf(key + channel, 1);
    }
    const [keySizes, querySizes] = [sizesOf([key]), sizesOf(queries)];
    for (let channel = 0; channel < size; channel++) {
      const ratio = Math.sqrt(keySizes[channel % pairs] / querySizes[channel % pairs]);
      factor[key + channel] = 1 / ratio;
      for (const query of queries) factor[query + channel] = ratio;
    }
    const product = keySizes.reduce((total, each, pair) => total + each * querySizes[pair], 0);
    balance.largestProduct = Math.max(balance.largestProduct, product);
  }
  return balance;
}
