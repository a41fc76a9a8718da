import { Graph } from "./graph";
import { project, type Target } from "./linear";
import type { Linear } from "./network";

/** A small linear layer held in memory; `weights` has one row per output. */
export interface Dense {
  weights: Float32Array;
  bias: Float32Array;
}

/** From hidden states to one logit each, through layers with a ReLU between them. */
export function scoreHeadGraph(layers: Dense[], hiddenSize: number): Uint8Array {
  const graph = new Graph();
  let value = graph.input("states", "float32", ["reads", hiddenSize]);
  for (const [index, { weights, bias }] of layers.entries()) {
    const matrix = graph.floats(weights, [bias.length, weights.length / bias.length]);
    const input = index > 0 ? graph.node("Relu", [value]) : value;
    value = graph.node("Gemm", [input, matrix, graph.floats(bias)], { transB: 1 });
  }
  graph.output("logits", value, "float32", ["reads", 1]);
  return graph.encode();
}

/** From hidden states to a logit for every token. The matrix comes in parts, each small enough for a GPU buffer. */
export function vocabularyHeadGraph(parts: Linear[], target: Target): Uint8Array {
  const graph = new Graph();
  const states = graph.input("states", "float32", ["reads", parts[0].columns]);
  const logits = graph.node("Concat", project(graph, target, states, parts), { axis: 1 });
  graph.output("logits", logits, "float32", ["reads", "vocabulary"]);
  return graph.encode();
}
