import { ELEMENT_TYPES, type Graph } from "../graph";
import { quantiseRows, reshape, rotate } from "../linear";
import { type Attend, byToken, type Heads, splitHeads, swapAxes } from "./attention";
import type { Slots } from "./slots";

const ROTATION = 32;

/** One layer's operands, each by key head. The heads that share a key are stacked, as `rows`. */
interface Operands {
  /** [kv heads, rows, size] and [kv heads, rows, 1]. */
  query: string;
  queryScale: string;
  /** The past as [kv heads, room, size], and the chunk, which belongs at `slots` in it. */
  keys: string[];
  values: string[];
  /** [kv heads, 1, room], for the past and the chunk together. */
  keyScale: string;
  valueScale: string;
}

/** What all layers share. */
interface Common extends Slots {
  graph: Graph;
  /** Of two matrices of codes, with a scale for each column of the second. */
  scores(left: string, right: string, columnScale: string): string;
  /** The first slot of the chunk and the one after its last. */
  span: string[];
  step: string;
  zero: string;
}

/**
 * Attention for quantised models on a CPU, whose 8-bit products are three times as fast as its float ones. Queries,
 * keys and values are rotated and rounded to bytes, with a scale for each token and head, and the cache (slotted-cache.ts)
 * is read as it lies. All codes are unsigned: a signed operand would saturate on x86 without VNNI.
 */
export function byteAttention(graph: Graph, shape: Heads, slots: Slots): Attend {
  const { heads, kv_heads, head_size } = shape;
  const common = commonParts(graph, shape, slots);
  const isFew = graph.input("few", "bool", []);
  const rotation = Math.min(head_size & -head_size, ROTATION);
  const { remember, merge } = common;

  return (layer, joined) => {
    const turned = rotate(graph, swapAxes(graph, joined), head_size, rotation);
    const { codes, largest } = quantiseRows(
      graph,
      reshape(graph, turned, [heads + 2 * kv_heads, -1, head_size]),
    );
    const [query, key, value] = splitHeads(graph, shape, codes, 0);
    const [queryScale, ...freshScales] = splitHeads(graph, shape, largest, 0);
    const scales = merge(
      remember(`${layer}.scales`, graph.node("Concat", freshScales, { axis: 2 }), "float32", 2),
    );
    const [keyScale, valueScale] = graph.multiNode("Split", [flip(graph, scales)], 2, {
      axis: 1,
      num_outputs: 2,
    });
    const operands: Operands = {
      query: reshape(graph, query, [kv_heads, -1, head_size]),
      queryScale: reshape(graph, queryScale, [kv_heads, -1, 1]),
      keys: remember(`${layer}.key`, key, "uint8", head_size),
      values: remember(`${layer}.value`, value, "uint8", head_size),
      keyScale,
      valueScale,
    };
    const mixed = graph.node("If", [isFew], {
      then_branch: graph.subgraph([], () => forFewTokens(common, operands)),
      else_branch: graph.subgraph([], () => forManyTokens(common, operands)),
    });
    // The rotation is its own inverse.
    return byToken(graph, shape, rotate(graph, mixed, head_size, rotation));
  };
}

function commonParts(graph: Graph, shape: Heads, slots: Slots): Common {
  const zero = graph.constant("uint8", Uint8Array.of(128), []);
  const scale = graph.floats([shape.head_size ** -0.5 / 127 ** 2], []);
  return {
    graph,
    ...slots,
    scores: (left, right, columnScale) =>
      graph.node("com.microsoft.MatMulIntegerToFloat", [left, right, scale, columnScale, zero, zero]),
    span: ["start", "end"].map((name) => graph.input(name, "int64", [1])),
    step: graph.floats([1 / 127], []),
    zero,
  };
}

const flip = (graph: Graph, matrices: string): string =>
  graph.node("Transpose", [matrices], { perm: [0, 2, 1] });

/**
 * The time goes to reading the cache, so it is neither copied nor converted. Sums are exact integers, and each
 * token has a fixed slot, so a token's result is the same to the last bit whichever others run with it.
 */
function forFewTokens({ graph, mask, merge, scores, span, step, zero }: Common, operands: Operands): string {
  const { query, queryScale, keys, values, keyScale, valueScale } = operands;
  const number = (value: number): string => graph.floats([value], [], `number_${value}`);
  const [columns, columnScale] = [flip(graph, query), flip(graph, queryScale)];
  const products = flip(graph, merge(keys.map((part) => scores(part, columns, columnScale))));
  const shares = graph.node("Softmax", [graph.node("Add", [graph.node("Mul", [products, keyScale]), mask])]);
  const weights = graph.node("Mul", [shares, valueScale]);
  // One byte would round the many small shares of a long input to nothing, so a second holds the remainder.
  const unit = graph.node("Div", [graph.node("ReduceMax", [weights, graph.integers([-1])]), number(255)]);
  const exact = graph.node("Div", [weights, unit]);
  const whole = graph.node("Floor", [exact]);
  const rest = graph.node("Mul", [graph.node("Sub", [exact, whole]), number(255)]);
  const codes = graph.node("QuantizeLinear", [graph.node("Concat", [whole, rest], { axis: 1 }), number(1)]);
  const parts = [codes, graph.node("Slice", [codes, ...span, graph.integers([2])])];
  const sums = graph.node(
    "Add",
    parts.map((part, index) => graph.node("MatMulInteger", [part, values[index], "", zero])),
  );
  const [coarse, fine] = graph.multiNode(
    "Split",
    [graph.node("Cast", [sums], { to: ELEMENT_TYPES.float32 })],
    2,
    { axis: 1, num_outputs: 2 },
  );
  const total = graph.node("Add", [coarse, graph.node("Div", [fine, number(255)])]);
  return graph.node("Mul", [total, graph.node("Mul", [unit, step])]);
}

/** The time goes to arithmetic. One key head at a time, so that the scores stay in the processor's cache. */
function forManyTokens({ graph, mask, merge, scores, step, zero }: Common, operands: Operands): string {
  const { query, queryScale, keys, values, keyScale, valueScale } = operands;
  const scanned = [query, merge(keys), merge(values), queryScale, keyScale, valueScale];
  const body = graph.subgraph(
    ["uint8", "uint8", "uint8", "float32", "float32", "float32"],
    ([query, keys, values, queryScale, keyScale, valueScale]) => {
      const products = scores(query, graph.node("Transpose", [keys]), reshape(graph, keyScale, [-1]));
      const shares = graph.node("Softmax", [
        graph.node("Add", [graph.node("Mul", [products, queryScale]), mask]),
      ]);
      const floats = graph.node("DequantizeLinear", [values, step, zero]);
      return graph.node("MatMul", [shares, graph.node("Mul", [floats, reshape(graph, valueScale, [-1, 1])])]);
    },
  );
  return graph.node("Scan", scanned, { body, num_scan_inputs: scanned.length });
}
