import type { Graph } from "../graph";
import { reshape } from "../linear";
import {
  type Attend,
  byToken,
  type FloatCache,
  type Heads,
  narrow,
  splitHeads,
  swapAxes,
  widen,
} from "./attention";

/**
 * Attention spelled out in float32, over a cache in main memory (host-cache.ts). Every output is copied, so only the
 * chunk's own rows come out, as `new.*`. The `past.*` inputs start with one blank token, which the mask hides,
 * because the strided product crashes on an empty matrix. The heads that share a key and a value are stacked, so
 * the cache is read once for all of them.
 */
export function plainAttention(graph: Graph, shape: Heads, type: FloatCache): Attend {
  const { heads, kv_heads, head_size } = shape;
  const mask = graph.input("mask", "float32", ["tokens", "total"]);
  const shapeOf = (first: number[], start: number): string =>
    graph.node("Concat", [graph.integers(first), graph.node("Shape", [mask], { start })], { axis: 0 });
  const [byHead, byGroup] = [shapeOf([heads], 0), shapeOf([kv_heads, -1], 1)];

  /** Gives the past and the chunk apart: joining them would copy the whole cache for a single token. */
  const remember = (name: string, fresh: string): string[] =>
    [
      graph.input(`past.${name}`, type, ["past", kv_heads, head_size]),
      graph.output(`new.${name}`, narrow(graph, fresh, type), type, ["tokens", kv_heads, head_size]),
    ].map((part) => widen(graph, part, type));
  const multiply = (left: string, cached: string, transB: number, scale: number): string =>
    graph.node("com.microsoft.FusedMatMul", [left, cached], {
      transB,
      transBatchB: 1,
      alpha: { float: scale },
    });
  let lengths: string | undefined;

  return (layer, joined) => {
    const [query, key, value] = splitHeads(graph, shape, joined, 1);
    const [keys, values] = [remember(`${layer}.key`, key), remember(`${layer}.value`, value)];
    const stacked = reshape(graph, swapAxes(graph, query), [kv_heads, -1, head_size]);
    const scores = graph.node(
      "Concat",
      keys.map((part) => multiply(stacked, part, 1, head_size ** -0.5)),
      { axis: 2 },
    );
    const shares = graph.node("Softmax", [
      graph.node("Add", [graph.node("Reshape", [scores, byHead]), mask]),
    ]);
    lengths ??= graph.node(
      "Concat",
      values.map((part) => graph.node("Shape", [part], { end: 1 })),
      { axis: 0 },
    );
    const split = graph.multiNode("Split", [graph.node("Reshape", [shares, byGroup]), lengths], 2, {
      axis: 2,
    });
    const parts = values.map((part, index) => multiply(split[index], part, 0, 1));
    return { mixed: byToken(graph, shape, graph.node("Add", parts)) };
  };
}
