import { ELEMENT_TYPES, type Graph } from "../graph";
import { flip, scalar } from "../linear";
import type { Heads } from "./attention";
import { byteScores, type Operands } from "./byte-products";
import type { Slots } from "./slots";

/** The largest code of a share. Two of them times a signed byte each still fit the 16 bits of x86 without VNNI. */
const TOP = 128;

/**
 * Byte attention for a token or a draft, where the time goes to reading the cache, so that is neither copied nor
 * converted. Sums are exact integers, and each token has a fixed slot, so a token's result is the same to the last
 * bit whichever others run with it.
 */
export function fewTokens(
  graph: Graph,
  shape: Heads,
  { mask, merge }: Slots,
  saturates: boolean,
): (operands: Operands) => string {
  const scores = byteScores(graph, shape, saturates);
  const span = ["start", "end"].map((name) => graph.input(name, "int64", [1]));
  return ({ query, queryScale, keys, values, keyScale, valueScale }) => {
    const products = flip(graph, merge(scores(keys, flip(graph, query), queryScale)));
    const shares = graph.node("Softmax", [
      graph.node("Add", [graph.node("Mul", [products, keyScale]), mask]),
    ]);
    const weights = graph.node("Mul", [shares, valueScale]);
    // One byte would round the many small shares of a long input to nothing, so a second holds the remainder.
    const unit = graph.node("Div", [
      graph.node("ReduceMax", [weights, graph.integers([-1])]),
      scalar(graph, TOP),
    ]);
    const exact = graph.node("Div", [weights, unit]);
    const whole = graph.node("Floor", [exact]);
    const rest = graph.node("Mul", [graph.node("Sub", [exact, whole]), scalar(graph, TOP)]);
    const codes = graph.node("QuantizeLinear", [
      graph.node("Concat", [whole, rest], { axis: 1 }),
      scalar(graph, 1),
    ]);
    const parts = [codes, graph.node("Slice", [codes, ...span, graph.integers([2])])];
    const sums = graph.node(
      "Add",
      parts.map((part, index) => graph.node("MatMulInteger", [part, values[index]])),
    );
    const [coarse, fine] = graph.multiNode(
      "Split",
      [graph.node("Cast", [sums], { to: ELEMENT_TYPES.float32 })],
      2,
      { axis: 1, num_outputs: 2 },
    );
    const total = graph.node("Add", [coarse, graph.node("Div", [fine, scalar(graph, TOP)])]);
    return graph.node("Mul", [total, graph.node("Mul", [unit, scalar(graph, 1 / 127)])]);
  };
}
