import type { Architecture } from "../checkpoint/architecture";
import { ELEMENT_TYPES, type ExternalTensor, Graph } from "./graph";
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
 * gives the rotary `cos` and `sin` (GPUs compute large angles badly), the additive `mask` and the cache.
 *
 * On a GPU the cache goes in and comes out whole, as `past_key_values.N.key` and `present.N.key`, so that it
 * can stay there. On the CPU every output is copied, so only the chunk's own rows come out, as `new.N.key`,
 * and the cache is token by token, so that the caller can append to it and cut it for free.
 *
 * Attention is spelled out: GroupQueryAttention copies the whole cache twice a token, and CUDA has it only in float16.
 */
export function decoderGraph(shape: Architecture, weights: DecoderWeights, target: Target): Uint8Array {
  const { heads, kvHeads, headSize, hiddenSize } = shape;
  const graph = new Graph();
  let residual = graph.input("embeddings", "float32", ["tokens", hiddenSize]);
  const angles = ["cos", "sin"].map((name) => graph.input(name, "float32", ["tokens", headSize / 2]));
  const mask = graph.input("mask", "float32", ["tokens", "total"]);
  const reads = graph.input("reads", "int64", ["reads"]);
  // Beside 8-bit weights the rounding of a float16 cache is slight, and it halves what each token costs.
  const cacheType = weights.layers[0].attentionOut.precision === "fp32" ? "float32" : "float16";
  const scoresByHead = graph.node("Concat", [graph.integers([heads]), graph.node("Shape", [mask])], {
    axis: 0,
  });
  const scoresByGroup = graph.node(
    "Concat",
    [graph.integers([kvHeads, -1]), graph.node("Shape", [mask], { start: 1 })],
    { axis: 0 },
  );

  const normalise = (value: string, scale: ExternalTensor): string =>
    graph.node("SimplifiedLayerNormalization", [value, graph.external(scale)], {
      epsilon: { float: shape.epsilon },
    });
  const swapAxes = (value: string): string => graph.node("Transpose", [value], { perm: [1, 0, 2] });
  const cast = (value: string, to: keyof typeof ELEMENT_TYPES): string =>
    cacheType === "float32" ? value : graph.node("Cast", [value], { to: ELEMENT_TYPES[to] });

  /** From [tokens, count × size] to [tokens, count, size], turned by each token's position. */
  function position(value: string, count: number, norm?: ExternalTensor): string {
    const normed = norm ? normalise(reshape(graph, value, [-1, headSize]), norm) : value;
    const inputs = [reshape(graph, normed, [1, -1, count * headSize]), graph.integers([0]), ...angles];
    return reshape(graph, graph.node("com.microsoft.RotaryEmbedding", inputs), [-1, count, headSize]);
  }

  /** Adds a chunk's keys or values to the cache, and gives them all. */
  function remember(name: string, fresh: string): string {
    if (target === "cpu") {
      const past = graph.input(`past.${name}`, cacheType, ["past", kvHeads, headSize]);
      const rows = graph.output(`new.${name}`, cast(fresh, cacheType), cacheType, [
        "tokens",
        kvHeads,
        headSize,
      ]);
      return cast(graph.node("Concat", [past, rows], { axis: 0 }), "float32");
    }
    const past = graph.input(`past_key_values.${name}`, "float32", [1, kvHeads, "past", headSize]);
    const all = graph.node("Concat", [past, reshape(graph, swapAxes(fresh), [1, kvHeads, -1, headSize])], {
      axis: 2,
    });
    return graph.output(`present.${name}`, all, "float32", [1, kvHeads, "total", headSize]);
  }

  /** The heads that share a key and a value are stacked, so that the cache is read once for all of them. */
  function attend(query: string, keys: string, values: string): string {
    const grouped = reshape(graph, swapAxes(query), [kvHeads, -1, headSize]);
    const scale = headSize ** -0.5;
    const scores =
      target === "cpu"
        ? graph.node("com.microsoft.FusedMatMul", [grouped, keys], {
            transB: 1,
            transBatchB: 1,
            alpha: { float: scale },
          })
        : graph.node("MatMul", [
            graph.node("Mul", [grouped, graph.floats([scale], [])]),
            graph.node("Transpose", [keys], { perm: [0, 1, 3, 2] }),
          ]);
    const masked = graph.node("Add", [graph.node("Reshape", [scores, scoresByHead]), mask]);
    const shares = graph.node("Reshape", [graph.node("Softmax", [masked]), scoresByGroup]);
    const mixed =
      target === "cpu"
        ? graph.node("com.microsoft.FusedMatMul", [shares, values], { transBatchB: 1 })
        : graph.node("MatMul", [shares, values]);
    return reshape(graph, swapAxes(reshape(graph, mixed, [heads, -1, headSize])), [-1, heads * headSize]);
  }

  for (const [index, layer] of weights.layers.entries()) {
    const [query, key, value] = project(
      graph,
      target,
      normalise(residual, layer.attentionNorm),
      layer.attentionIn,
    );
    let attended = attend(
      position(query, heads, layer.headNorms?.[0]),
      remember(`${index}.key`, position(key, kvHeads, layer.headNorms?.[1])),
      remember(`${index}.value`, reshape(graph, value, [-1, kvHeads, headSize])),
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
