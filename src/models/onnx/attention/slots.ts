import type { ElementType, Graph } from "../graph";
import type { Heads } from "./attention";

/** A graph's view of a cache that lies head by head, with a slot for each token (slotted-cache.ts). */
export interface Slots {
  /** [rows, room]. The heads that share a key are stacked, as `rows`. */
  mask: string;
  /** Gives the past, as [kv heads, room, width], and the chunk's rows, which are also an output. */
  remember(name: string, fresh: string, type: ElementType, width: number): string[];
  /** Writes the chunk's rows into their slots of a copy of the past. */
  merge(parts: string[]): string;
}

export function slottedCache(graph: Graph, { heads, kv_heads }: Heads): Slots {
  const mask = graph.input("mask", "float32", ["tokens", "width"]);
  const slots = graph.input("slots", "int64", [kv_heads, "tokens", 2]);
  return {
    mask: graph.node("Tile", [mask, graph.integers([heads / kv_heads, 1])]),
    remember: (name, fresh, type, width) => [
      graph.input(`past.${name}`, type, [kv_heads, "room", width]),
      graph.output(`new.${name}`, fresh, type, [kv_heads, "tokens", width]),
    ],
    merge: ([past, fresh]) => graph.node("ScatterND", [past, slots, fresh]),
  };
}
