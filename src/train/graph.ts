import { Graph } from "../models/onnx/graph";
import type { Network, PARTS } from "../scoring/builtin/network";

/** A network as an ONNX model whose output is one logit per step. Its tensors bear the names of the parts. */
export function encodeNetwork(network: Network): Uint8Array {
  const { inputs, hidden, buckets } = network.shape;
  const graph = new Graph();
  const part = (name: (typeof PARTS)[number], dims?: number[]): string =>
    graph.floats(network[name], dims, name);
  const features = graph.input("features", "float32", ["steps", inputs]);
  let logits = graph.node("Add", [graph.node("MatMul", [features, part("direct")]), part("bias")]);
  if (hidden > 0) {
    const mixed = graph.node("Add", [
      graph.node("MatMul", [features, part("mixing", [inputs, hidden])]),
      part("hiddenBias"),
    ]);
    logits = graph.node("Add", [logits, graph.node("MatMul", [graph.node("Relu", [mixed]), part("output")])]);
  }
  if (buckets > 0) {
    const weights = graph.node("Gather", [part("words"), graph.input("buckets", "int32", ["words"])]);
    const owners = graph.input("owners", "int32", ["words"]);
    const shared = graph.node("Mul", [
      weights,
      graph.node("Gather", [graph.input("shares", "float32", ["steps"]), owners]),
    ]);
    logits = graph.node("ScatterElements", [logits, owners, shared], { reduction: "add" });
  }
  graph.output("logits", logits, "float32", ["steps"]);
  return graph.encode();
}
