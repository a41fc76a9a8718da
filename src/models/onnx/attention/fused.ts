import type { Graph } from "../graph";
import { reshape } from "../linear";
import { type Attend, type FloatCache, type Heads, narrow, splitHeads, widen } from "./attention";

/**
 * The runtime's own attention, for GPUs, which needs no buffer of scores. A cache that `stays` on the device is
 * bound to both `past.*` and `present.*`, and so is written in place (resident-cache.ts). Otherwise it comes from
 * main memory, and only the chunk's own rows go back (host-cache.ts).
 */
export function fusedAttention(
  graph: Graph,
  shape: Heads,
  typeOf: (layer: number) => FloatCache,
  stays: boolean,
): Attend {
  const { heads, kv_heads, head_size, window } = shape;
  const lengths = ["last", "total"].map((name) => graph.input(name, "int32", [1]));
  const whole = [1, kv_heads, "room", head_size];
  const pastOf = (name: string, type: FloatCache): string => {
    if (stays) return graph.input(`past.${name}`, type, whole);
    const past = graph.input(`past.${name}`, type, ["room", kv_heads, head_size]);
    return graph.node("Transpose", [graph.node("Unsqueeze", [past, graph.integers([0])])], {
      perm: [0, 2, 1, 3],
    });
  };

  return (layer, joined) => {
    const type = typeOf(layer);
    const names = [`${layer}.key`, `${layer}.value`];
    const [query, ...fresh] = splitHeads(graph, shape, narrow(graph, joined, type), 1);
    const rows = fresh.map((part, index) =>
      stays ? part : graph.output(`new.${names[index]}`, part, type, ["tokens", kv_heads, head_size]),
    );
    const [mixed, ...present] = graph.multiNode(
      "com.microsoft.GroupQueryAttention",
      [
        reshape(graph, query, [1, -1, heads * head_size]),
        ...rows.map((part) => reshape(graph, part, [1, -1, kv_heads * head_size])),
        ...names.map((name) => pastOf(name, type)),
        ...lengths,
      ],
      3,
      { num_heads: heads, kv_num_heads: kv_heads, local_window_size: window ?? -1 },
    );
    if (stays)
      names.forEach((name, index) =>
        graph.output(`present.${name}`, present[index], type, whole.with(2, "kept")),
      );
    return { mixed: reshape(graph, widen(graph, mixed, type), [-1, heads * head_size]) };
  };
}
