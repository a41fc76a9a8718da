import type { Graph } from "../graph";
import { scalar } from "../linear";
import type { Heads } from "./attention";

/** One layer's queries, keys and values as bytes, each by key head. The heads that share a key are stacked, as `rows`. */
export interface Operands {
  /** [kv heads, rows, size] and [kv heads, 1, rows]. */
  query: string;
  queryScale: string;
  /** The past as [kv heads, room, size], and the chunk. Keys are unsigned, and values signed. */
  keys: string[];
  values: string[];
  /** [kv heads, 1, room], for the past and the chunk together. */
  keyScale: string;
  valueScale: string;
}

export const signedZero = (graph: Graph): string =>
  graph.constant("int8", Int8Array.of(0), [], "signed_zero");

const unsignedZero = (graph: Graph): string =>
  graph.constant("uint8", Uint8Array.of(128), [], "unsigned_zero");

export function signed(graph: Graph, codes: string): string {
  const centred = graph.node("DequantizeLinear", [codes, scalar(graph, 1), unsignedZero(graph)]);
  return graph.node("QuantizeLinear", [centred, scalar(graph, 1), signedZero(graph)]);
}

/** Multiplies each of `lefts` by `right`, which has a scale for each column. All are unsigned codes. */
export type Scores = (lefts: string[], right: string, columnScale: string) => string[];

/** The product is quicker with a signed second operand, but two full bytes then `saturate` on x86 without VNNI. */
export function byteScores(graph: Graph, { head_size }: Heads, saturates: boolean): Scores {
  const [scale, zero] = [scalar(graph, head_size ** -0.5 / 127 ** 2), unsignedZero(graph)];
  return (lefts, right, columnScale) => {
    const rest = saturates
      ? [right, scale, columnScale, zero, zero]
      : [signed(graph, right), scale, columnScale, zero];
    return lefts.map((left) => graph.node("com.microsoft.MatMulIntegerToFloat", [left, ...rest]));
  };
}
