import type { Graph } from "../graph";
import { quantiseRows, reshape, rotate } from "../linear";
import { type Attend, byToken, type Heads, splitHeads, swapAxes } from "./attention";
import { type Operands, signed } from "./byte-products";
import { fewTokens } from "./few-tokens";
import { manyTokens } from "./many-tokens";
import type { Slots } from "./slots";

const ROTATION = 32;

/**
 * Attention for quantised models on a CPU, whose 8-bit products are three times as fast as its float ones. Queries,
 * keys and values are rotated and rounded to bytes, with a scale for each token and head, and cached so.
 */
export function byteAttention(graph: Graph, shape: Heads, slots: Slots, saturates: boolean): Attend {
  const { heads, kv_heads, head_size } = shape;
  const [few, many] = [fewTokens, manyTokens].map((branch) => branch(graph, shape, slots, saturates));
  const isFew = graph.input("few", "bool", []);
  const rotation = Math.min(head_size & -head_size, ROTATION);
  const { remember, merge } = slots;

  return (layer, joined) => {
    const turned = rotate(graph, swapAxes(graph, joined), [heads + 2 * kv_heads, -1, head_size], rotation);
    const { codes, largest } = quantiseRows(graph, turned);
    const [query, key, value] = splitHeads(graph, shape, codes, 0);
    const [queryScale, freshScales] = graph.multiNode(
      "Split",
      [largest, graph.integers([heads, 2 * kv_heads])],
      2,
    );
    // Those of the keys and those of the values are kept as one, with twice the heads.
    const scales = merge(remember(`${layer}.scales`, freshScales, "float32", 1, 2), 2);
    const [keyScale, valueScale] = graph.multiNode(
      "Split",
      [reshape(graph, scales, [2 * kv_heads, 1, -1])],
      2,
      {
        num_outputs: 2,
      },
    );
    const operands: Operands = {
      query: reshape(graph, query, [kv_heads, -1, head_size]),
      queryScale: reshape(graph, queryScale, [kv_heads, 1, -1]),
      keys: remember(`${layer}.key`, key, "uint8", head_size),
      values: remember(`${layer}.value`, signed(graph, value), "int8", head_size),
      keyScale,
      valueScale,
    };
    const mixed = graph.node("If", [isFew], {
      then_branch: graph.subgraph([], () => few(operands)),
      else_branch: graph.subgraph([], () => many(operands)),
    });
    return { mixed: byToken(graph, shape, mixed), rotation };
  };
}
