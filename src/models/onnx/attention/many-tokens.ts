import type { Graph } from "../graph";
import { reshape, scalar } from "../linear";
import type { Heads } from "./attention";
import { byteScores, type Operands, signedZero } from "./byte-products";
import type { Slots } from "./slots";

/**
 * Byte attention for a whole chunk, where the time goes to arithmetic. It takes one key head at a time, so that the
 * scores stay in the processor's cache.
 *
 * The first and the latest tokens get most of the attention, and their values are mixed in float32. The `far` ones
 * between them need no mask, and have a softmax of their own, whose shares are even enough for one byte each.
 */
export function manyTokens(
  graph: Graph,
  shape: Heads,
  { merge }: Slots,
  saturates: boolean,
): (operands: Operands) => string {
  const scores = byteScores(graph, shape, saturates);
  const hasFar = graph.input("has_far", "bool", []);
  const [farStart, farEnd] = ["far_start", "far_end"].map((name) => graph.input(name, "int64", [1]));
  const mask = graph.node("Tile", [
    graph.input("near_mask", "float32", ["tokens", "near"]),
    graph.integers([shape.heads / shape.kv_heads, 1]),
  ]);
  const slice = (rows: string, start: string, end: string): string => graph.node("Slice", [rows, start, end]);
  const far = (rows: string): string => slice(rows, farStart, farEnd);
  const near = (rows: string): string =>
    graph.node(
      "Concat",
      [slice(rows, graph.integers([0]), farStart), slice(rows, farEnd, graph.integers([2 ** 31]))],
      { axis: 0 },
    );
  const rowMax = (matrix: string): string => graph.node("ReduceMax", [matrix, graph.integers([-1])]);
  /** The logarithm of the sum that a softmax divided by. */
  const logSum = (logits: string, largestShare: string): string =>
    graph.node("Sub", [rowMax(logits), graph.node("Log", [largestShare])]);

  /** Values go in as their distances from the mean, so the shares that round to nothing count for an average token. */
  function mixInBytes(shares: string, largestShare: string, values: string, steps: string): string {
    const floats = graph.node("DequantizeLinear", [values, steps], { axis: 0 });
    const mean = graph.node("ReduceMean", [floats, graph.integers([0])]);
    const step = graph.node("ReduceMax", [steps], { keepdims: 0 });
    const distances = graph.node("QuantizeLinear", [
      graph.node("Sub", [floats, mean]),
      step,
      signedZero(graph),
    ]);
    const unit = graph.node("Div", [largestShare, scalar(graph, saturates ? 128 : 255)]);
    const codes = graph.node("QuantizeLinear", [shares, reshape(graph, unit, [-1])], { axis: 0 });
    const sums = graph.node("com.microsoft.MatMulIntegerToFloat", [codes, distances, scalar(graph, 1), step]);
    return graph.node("Add", [graph.node("Mul", [sums, unit]), mean]);
  }

  function oneHead([query, keys, values, queryRow, keyRow, valueRow]: string[]): string {
    const queryScale = reshape(graph, queryRow, [-1, 1]);
    const keyScale = reshape(graph, keyRow, [-1]);
    const steps = graph.node("Div", [reshape(graph, valueRow, [-1]), scalar(graph, 127)]);
    const logitsOf = (part: typeof near): string =>
      graph.node("Mul", [
        ...scores([query], graph.node("Transpose", [part(keys)]), part(keyScale)),
        queryScale,
      ]);
    const logits = graph.node("Add", [logitsOf(near), mask]);
    const shares = graph.node("Softmax", [logits]);
    const mixed = graph.node("MatMul", [
      shares,
      graph.node("DequantizeLinear", [near(values), near(steps)], { axis: 0 }),
    ]);
    return graph.node("If", [hasFar], {
      else_branch: graph.subgraph([], () => graph.node("Identity", [mixed])),
      then_branch: graph.subgraph([], () => {
        const farLogits = logitsOf(far);
        const farShares = graph.node("Softmax", [farLogits]);
        const largest = rowMax(farShares);
        const weight = graph.node("Sigmoid", [
          graph.node("Sub", [logSum(farLogits, largest), logSum(logits, rowMax(shares))]),
        ]);
        const change = graph.node("Sub", [mixInBytes(farShares, largest, far(values), far(steps)), mixed]);
        return graph.node("Add", [mixed, graph.node("Mul", [change, weight])]);
      }),
    });
  }

  return ({ query, queryScale, keys, values, keyScale, valueScale }) => {
    const scanned = [query, merge(keys), merge(values), queryScale, keyScale, valueScale];
    const body = graph.subgraph(["uint8", "uint8", "int8", "float32", "float32", "float32"], oneHead);
    return graph.node("Scan", scanned, { body, num_scan_inputs: scanned.length });
  };
}
