import type { Graph } from "../graph";
import { quantiseRows, reshape, scalar } from "../linear";
import { type Attend, byToken, type Heads, narrow, splitHeads, swapAxes, widen } from "./attention";
import type { Slots } from "./slots";

/**
 * Attention on a CPU with keys in float16 and values in bytes, for layers whose keys would not bear eight bits. The
 * graphs of format version 1 rounded so in every layer. It takes one key head at a time, so that the scores stay in
 * the processor's cache.
 */
export function halfKeyAttention(graph: Graph, shape: Heads, { mask, remember, merge }: Slots): Attend {
  const { kv_heads, head_size } = shape;
  return (layer, joined) => {
    const [query, key, value] = splitHeads(graph, shape, swapAxes(graph, joined), 0);
    const { codes, step, zero, largest } = quantiseRows(graph, value);
    const scanned = [
      reshape(graph, query, [kv_heads, -1, head_size]),
      merge(remember(`${layer}.key`, narrow(graph, key, "float16"), "float16", head_size)),
      merge(remember(`${layer}.value`, codes, "uint8", head_size)),
      merge(remember(`${layer}.scales`, graph.node("Mul", [largest, step]), "float32", 1)),
    ];
    const body = graph.subgraph(
      ["float32", "float16", "uint8", "float32"],
      ([query, keys, values, scales]) => {
        const scores = graph.node("com.microsoft.FusedMatMul", [query, widen(graph, keys, "float16")], {
          transB: 1,
          alpha: { float: head_size ** -0.5 },
        });
        const shares = graph.node("Softmax", [graph.node("Add", [scores, mask])]);
        const whole = graph.node("DequantizeLinear", [values, scalar(graph, 1), zero]);
        return graph.node("MatMul", [shares, graph.node("Mul", [whole, scales])]);
      },
    );
    const mixed = graph.node("Scan", scanned, { body, num_scan_inputs: scanned.length });
    return { mixed: byToken(graph, shape, mixed) };
  };
}
