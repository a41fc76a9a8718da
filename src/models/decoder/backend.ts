import type { Tensor } from "../runtime";

/** The keys and values of the tokens that a model has read so far. */
export interface KvCache {
  readonly length: number;
  /** The graph's cache inputs. */
  inputs(): Record<string, Tensor>;
  /** Takes in what a run over `tokens` more tokens gave. */
  extend(outputs: Record<string, Tensor>, tokens: number): void;
  /** Forgets all but the first `length` tokens. */
  cut(length: number): Promise<void>;
  dispose(): void;
}

/** One model, loaded on one device. */
export interface Backend {
  /** How many tokens to run at once after `past` of them. */
  chunkSize(past: number): number;
  newCache(): KvCache;
  /** Reads `tokens` on from the cache, and gives the model's output at each of `reads`, which count within them. */
  run(cache: KvCache, tokens: number[], reads: number[]): Promise<Float32Array[]>;
  dispose(): Promise<void>;
}

/** Splits a matrix of outputs into its rows. A broken device or checkpoint shows here, and must give no scores. */
export function finiteRows(values: Float32Array, width: number): Float32Array[] {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at];
  if (!Number.isFinite(total)) throw new Error("the model's output is not a number (NaN)");
  return Array.from({ length: values.length / width }, (_, row) =>
    values.subarray(row * width, (row + 1) * width),
  );
}

export function cacheNames(layers: number): string[] {
  return Array.from({ length: layers }, (_, layer) => [`${layer}.key`, `${layer}.value`]).flat();
}
