import type { DecoderSpec } from "../../manifest";
import { ELEMENT_TYPES, type Graph } from "../graph";
import { reshape } from "../linear";

export type Heads = Pick<DecoderSpec, "heads" | "kv_heads" | "head_size"> & { window?: number };

/**
 * From a chunk's queries, keys and values, side by side as [tokens, heads + 2 × kv heads, size], to what its
 * tokens attend to, as [tokens, heads × size], perhaps still turned in blocks of `rotation`. It adds the layer's cache
 * to the graph's inputs and outputs.
 */
export type Attend = (layer: number, joined: string) => { mixed: string; rotation?: number };

export type FloatCache = "float32" | "float16";

const LARGEST_HALF = 65_504;

/** Into queries, keys and values. */
export function splitHeads(graph: Graph, { heads, kv_heads }: Heads, joined: string, axis: number): string[] {
  return graph.multiNode("Split", [joined, graph.integers([heads, kv_heads, kv_heads])], 3, { axis });
}

export function swapAxes(graph: Graph, value: string): string {
  return graph.node("Transpose", [value], { perm: [1, 0, 2] });
}

/** From rows that run head by head to [tokens, heads × size]. */
export function byToken(graph: Graph, { heads, head_size }: Heads, mixed: string): string {
  return reshape(graph, swapAxes(graph, reshape(graph, mixed, [heads, -1, head_size])), [
    -1,
    heads * head_size,
  ]);
}

/** A value beyond float16's range would become infinite, and spoil every later token. */
export function narrow(graph: Graph, value: string, type: FloatCache): string {
  if (type === "float32") return value;
  const limits = [-LARGEST_HALF, LARGEST_HALF].map((limit) => graph.floats([limit], [], `limit_${limit}`));
  return graph.node("Cast", [graph.node("Clip", [value, ...limits])], { to: ELEMENT_TYPES.float16 });
}

export function widen(graph: Graph, value: string, type: FloatCache): string {
  return type === "float32" ? value : graph.node("Cast", [value], { to: ELEMENT_TYPES.float32 });
}
