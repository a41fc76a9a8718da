import { join } from "node:path";
import { mean, sum } from "../../support/numbers";
import { readBytes, toFloats } from "../checkpoint/tensor";
import type { ImportedSpec } from "../manifest";
import type { Linear } from "../onnx/network";

// In real models a few channels of the keys are far larger than the rest, through a bias (Qwen2) or a norm's
// weights (Qwen3), and rounding would drown the others. Dividing a channel of the keys by what that of the queries
// is multiplied by evens them out, and changes no score. Where both are large nothing helps, and the layer keeps more
// bits (see schemes.ts). Both are measured as the model opens, on a fixed input.

export interface Balance {
  /** What a layer's heads are multiplied by, as [heads + 2 × kv heads, size]. */
  factor: Float32Array;
  /** The length of a balanced query times that of a key, in the head where it is largest. Rounding errors grow with it. */
  product: number;
}

/** Few enough for one chunk under every scheme. */
const SAMPLE_TOKENS = 30;
/** A channel that was quiet in the sample counts as this share of its head's average. */
const LEAST_SHARE = 0.2;

/** Low ids are common tokens in most vocabularies. */
export function sampleTokens({ embeddings, context_length }: ImportedSpec): number[] {
  const length = Math.min(SAMPLE_TOKENS, context_length);
  return Array.from({ length }, (_, at) => (300 + 53 * at) % embeddings.rows);
}

export function neutralBalance({ heads, kv_heads, head_size }: ImportedSpec): Balance {
  return { factor: new Float32Array((heads + 2 * kv_heads) * head_size).fill(1), product: 0 };
}

/** `sample` holds a layer's heads for each of some tokens. */
export function measureBalance(spec: ImportedSpec, sample: Float32Array): Balance {
  const { heads, kv_heads, head_size: size } = spec;
  const { factor } = neutralBalance(spec);
  const [tokens, group, pairs] = [sample.length / factor.length, heads / kv_heads, size / 2];
  const meanSquare = (channel: number): number => {
    let total = 0;
    for (let at = channel; at < sample.length; at += factor.length) total += sample[at] ** 2;
    return total / tokens;
  };
  /** The two channels of a pair turn into each other, so they are measured and scaled as one. */
  const sizesOf = (starts: number[]): number[] => {
    const sizes = Array.from({ length: pairs }, (_, pair) =>
      Math.sqrt(mean(starts.map((start) => meanSquare(start + pair) + meanSquare(start + pair + pairs)))),
    );
    const least = Math.max(LEAST_SHARE * mean(sizes), 1e-6);
    return sizes.map((each) => Math.max(each, least));
  };

  const products = Array.from({ length: kv_heads }, (_, head) => {
    const key = (heads + head) * size;
    const queries = Array.from({ length: group }, (_, member) => (head * group + member) * size);
    const [keySizes, querySizes] = [sizesOf([key]), sizesOf(queries)];
    for (let channel = 0; channel < size; channel++) {
      const ratio = Math.sqrt(keySizes[channel % pairs] / querySizes[channel % pairs]);
      factor[key + channel] = 1 / ratio;
      for (const query of queries) factor[query + channel] = ratio;
    }
    return sum(keySizes.map((each, pair) => each * querySizes[pair]));
  });
  return { factor, product: Math.max(...products) };
}

/** The product that the biases alone give, which is known without loading the model. */
export async function biasProduct(
  folder: string,
  spec: ImportedSpec,
  [query, key]: Linear[],
): Promise<number> {
  if (!query.bias || !key.bias) return 0;
  const sample = neutralBalance(spec).factor;
  for (const [{ file, offset, length }, start] of [
    [query.bias, 0],
    [key.bias, query.rows],
  ] as const)
    sample.set(toFloats(await readBytes(join(folder, file), offset, length), "float32"), start);
  return measureBalance(spec, sample).product;
}
