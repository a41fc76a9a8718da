import type { KvCache } from "./caches/cache";

/** One model, loaded on one device. */
export interface Backend {
  /** How many tokens to run at once after `past` of them, when `left` are still to be read. */
  chunkSize(past: number, left: number): number;
  newCache(): KvCache;
  /** Reads `tokens` on from the cache, and gives the model's output at each of `reads`, which count within them. */
  run(cache: KvCache, tokens: number[], reads: number[]): Promise<Float32Array[]>;
  dispose(): Promise<void>;
}

/** Splits a matrix of outputs into its rows. A broken device or checkpoint shows here, and must give no scores. */
export function finiteRows(values: Float32Array, width: number): Float32Array[] {
  for (let at = 0; at < values.length; at++)
    if (!(Math.abs(values[at]) < Infinity)) throw new Error("the model's output is not a number (NaN)");
  return Array.from({ length: values.length / width }, (_, row) =>
    values.subarray(row * width, (row + 1) * width),
  );
}

/** The distance between two outputs, as a share of the second's size. Where that is all zeros, nothing agrees with it. */
export function disagreement(found: Float32Array[], wanted: Float32Array[]): number {
  let [gap, size] = [0, 0];
  for (const [index, row] of wanted.entries()) {
    for (let at = 0; at < row.length; at++) {
      gap += (found[index][at] - row[at]) ** 2;
      size += row[at] ** 2;
    }
  }
  return size > 0 ? Math.sqrt(gap / size) : Infinity;
}
