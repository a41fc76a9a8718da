import { valueCount } from "./tensor";
import type { Weights } from "./weights";

// Each of these derives a tensor whose rows are made only when they are read.

/** Row `n` of `name` becomes row `order[n]` of `source`, or zeros where that is -1. */
export function pickRows(weights: Weights, name: string, order: number[], source = name): void {
  const [read, [, ...rest]] = [weights.reader(source), weights.place(source).shape];
  const width = valueCount(rest);
  weights.derive(name, [order.length, ...rest], async (from, to) => {
    const wanted = order.slice(from, to);
    const picked = new Float32Array(wanted.length * width);
    const used = wanted.filter((row) => row >= 0).sort((a, b) => a - b);
    if (used.length === 0) return picked;
    const span = await read(used[0], used.at(-1)! + 1);
    for (const [at, row] of wanted.entries())
      if (row >= 0)
        picked.set(span.subarray((row - used[0]) * width, (row - used[0] + 1) * width), at * width);
    return picked;
  });
}

/** `fill` makes each new row, which starts as zeros, from the old one. */
export function mapRows(
  weights: Weights,
  name: string,
  width: number,
  fill: (row: Float32Array, old: Float32Array) => void,
): void {
  const [read, [rows, ...rest]] = [weights.reader(name), weights.place(name).shape];
  const oldWidth = valueCount(rest);
  weights.derive(name, [rows, width], async (from, to) => {
    const [old, made] = [await read(from, to), new Float32Array((to - from) * width)];
    for (let at = 0; at < to - from; at++)
      fill(made.subarray(at * width, (at + 1) * width), old.subarray(at * oldWidth, (at + 1) * oldWidth));
    return made;
  });
}

export function mapValues(weights: Weights, name: string, change: (value: number) => number): void {
  const read = weights.reader(name);
  weights.derive(name, weights.place(name).shape, async (from, to) => (await read(from, to)).map(change));
}
