import type { Architecture } from "../checkpoint/architecture";
import { attention } from "./attention";
import { type ExternalTensor, Graph } from "./graph";
import { type Linear, project, reshape, type Target } from "./linear";

export interface LayerWeights {
  attentionNorm: ExternalTensor;
  /** Query, key and value. */
  attentionIn: Linear[];
  /** Qwen3 normalises each head of the query and the key. */
  headNorms?: ExternalTensor[];
  attentionOut: Linear;
  feedForwardNorm: ExternalTensor;
  /** Gate and up. */
  feedForwardIn: Linear[];
  feedForwardOut: Linear;
}

export interface DecoderWeights {
  layers: LayerWeights[];
  finalNorm: ExternalTensor;
}

/**
 * The graph from one chunk of `embeddings` to the final `states` of the tokens at `reads`. The caller also
 * gives the rotary `cos` and `sin` (GPUs compute large angles badly), the additive `mask` and the cache (see attention.ts).
 */
export function decoderGraph(
  shape: Architecture,
  weights: DecoderWeights,
  target: Target,
  writes: boolean,
): Uint8Array {
  const { heads, kvHeads, headSize, hiddenSize } = shape;
  const graph = new Graph();
  let residual = graph.input("embeddings", "float32", ["tokens", hiddenSize]);
  const angles = ["cos", "sin"].map((name) => graph.input(name, "float32", ["tokens", headSize / 2]));
  const mask = graph.input("mask", "float32", ["tokens", "total"]);
  const reads = graph.input("reads", "int64", ["reads"]);
  const isQuantised = weights.layers[0].attentionOut.precision !== "fp32";
  const attend = attention(graph, shape, mask, target, { isQuantised, writes });

  const normalise = (value: string, scale: ExternalTensor): string =>
    graph.node("SimplifiedLayerNormalization", [value, graph.external(scale)], {
      epsilon: { float: shape.epsilon },
    });

  /** From [tokens, count × size] to [tokens, count, size], turned by each token's position. */
  function position(value: string, count: number, norm?: ExternalTensor): string {
    const normed = norm ? normalise(reshape(graph, value, [-1, headSize]), norm) : value;
    const inputs = [reshape(graph, normed, [1, -1, count * headSize]), graph.integers([0]), ...angles];
    return reshape(graph, graph.node("com.microsoft.RotaryEmbedding", inputs), [-1, count, headSize]);
  }

  for (const [index, layer] of weights.layers.entries()) {
    const [query, key, value] = project(
      graph,
      target,
      normalise(residual, layer.attentionNorm),
      layer.attentionIn,
    );
    let attended = attend(
      index,
      position(query, heads, layer.headNorms?.[0]),
      position(key, kvHeads, layer.headNorms?.[1]),
      reshape(graph, value, [-1, kvHeads, headSize]),
    );
    // From here on in the last layer, only the tokens that are read matter.
    if (index === weights.layers.length - 1) {
      [residual, attended] = [residual, attended].map((all) => graph.node("Gather", [all, reads]));
    }
    residual = graph.node("Add", [residual, ...project(graph, target, attended, [layer.attentionOut])]);
    const [gate, up] = project(
      graph,
      target,
      normalise(residual, layer.feedForwardNorm),
      layer.feedForwardIn,
    );
    const gated = graph.node("Mul", [
      graph.node("com.microsoft.QuickGelu", [gate], { alpha: { float: 1 } }),
      up,
    ]);
    residual = graph.node("Add", [residual, ...project(graph, target, gated, [layer.feedForwardOut])]);
  }
  graph.output("states", normalise(residual, weights.finalNorm), "float32", ["reads", hiddenSize]);
  return graph.encode();
}
