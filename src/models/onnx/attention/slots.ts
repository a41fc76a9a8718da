import type { ElementType, Graph } from "../graph";
import type { Heads } from "./attention";

/** A graph's view of a cache that lies head by head, with a slot for each token (slotted-cache.ts). */
export interface Slots {
  /** [rows, room]. The heads that share a key are stacked, as `rows`. */
  mask: string;
  /** Gives the past, as [sets × kv heads, room, width], and the chunk's rows, which are also an output. */
  remember(name: string, fresh: string, type: ElementType, width: number, sets?: 1 | 2): string[];
  /** Writes the chunk's rows into their slots of a copy of the past. */
  merge(parts: string[], sets?: 1 | 2): string;
}

export function slottedCache(graph: Graph, { heads, kv_heads }: Heads): Slots {
  const mask = graph.input("mask", "float32", ["tokens", "width"]);
  const twice = graph.input("slots", "int64", [2 * kv_heads, "tokens", 2]);
  const slots = {
    1: graph.node("Slice", [twice, graph.integers([0]), graph.integers([kv_heads])]),
    2: twice,
  };
  return {
    mask: graph.node("Tile", [mask, graph.integers([heads / kv_heads, 1])]),
    remember: (name, fresh, type, width, sets = 1) => [
      graph.input(`past.${name}`, type, [sets * kv_heads, "room", width]),
      graph.output(`new.${name}`, fresh, type, [sets * kv_heads, "tokens", width]),
    ],
    merge: ([past, fresh], sets = 1) => graph.node("ScatterND", [past, slots[sets], fresh]),
  };
}
