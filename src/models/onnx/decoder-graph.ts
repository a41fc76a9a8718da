import type { ImportedSpec } from "../manifest";
import type { Attend } from "./attention/attention";
import { deltaNet } from "./delta-net";
import { type ExternalTensor, Graph } from "./graph";
import { project, reshape, rotate, type Target } from "./linear";
import type { AttentionLayer, LayerWeights, Linear, Network } from "./network";

export interface GraphPlan {
  target: Target;
  attention(graph: Graph): Attend;
  /** Whether queries and keys are evened out before they are rounded (see balance.ts). */
  isBalanced: boolean;
}

/** What the blocks of a layer are built with. */
interface Builder extends GraphPlan {
  graph: Graph;
  spec: ImportedSpec;
  /** The rotary cosines and sines. */
  angles: string[];
  attend: Attend;
  normalise(value: string, scale: ExternalTensor): string;
}

/**
 * The graph from one chunk of `embeddings` to the final `states` of the tokens at `reads`. The caller also gives
 * the rotary `cos` and `sin` (GPUs compute large angles badly), and whatever the attention asks for.
 */
export function decoderGraph(spec: ImportedSpec, network: Network, plan: GraphPlan): Uint8Array {
  const graph = new Graph();
  let residual = graph.input("embeddings", "float32", ["tokens", spec.hidden_size]);
  const angles = ["cos", "sin"].map((name) => graph.input(name, "float32", ["tokens", spec.head_size / 2]));
  const reads = graph.input("reads", "int64", ["reads"]);
  const normalise: Builder["normalise"] = (value, scale) =>
    graph.node("SimplifiedLayerNormalization", [value, graph.external(scale)], {
      epsilon: { float: network.epsilon },
    });
  const builder = { ...plan, graph, spec, angles, normalise, attend: plan.attention(graph) };

  const recurrent = { graph, target: plan.target, shape: spec.recurrent!, epsilon: network.epsilon };
  // Each kind of layer is numbered by itself, as its cache is.
  const counts = { attention: 0, recurrent: 0 };

  for (const [index, layer] of network.layers.entries()) {
    if (index > 0 && index <= (spec.vision?.taps ?? 0))
      residual = graph.node("Add", [
        residual,
        graph.input(`tap.${index}`, "float32", ["tokens", spec.hidden_size]),
      ]);
    const input = normalise(residual, layer.attentionNorm);
    const [mixed, attentionOut] =
      "convolution" in layer
        ? [deltaNet(recurrent, counts.recurrent++, layer, input), layer.attentionOut]
        : gatedAttention(builder, counts.attention++, layer, input);
    // From here on in the last layer, only the tokens that are read matter.
    const needed = (all: string): string =>
      index === network.layers.length - 1 ? graph.node("Gather", [all, reads]) : all;
    const attended = project(graph, plan.target, needed(mixed), [attentionOut]);
    residual = graph.node("Add", [needed(residual), ...attended]);
    residual = graph.node("Add", [
      residual,
      feedForward(builder, layer, normalise(residual, layer.feedForwardNorm)),
    ]);
  }
  graph.output("states", normalise(residual, network.finalNorm), "float32", ["reads", spec.hidden_size]);
  return graph.encode();
}

/** Gives what the tokens attend to, and the layer that takes it from there. */
function gatedAttention(
  builder: Builder,
  index: number,
  layer: AttentionLayer,
  input: string,
): [string, Linear] {
  const { graph, target } = builder;
  const [query, key, value, gate] = project(graph, target, input, layer.attentionIn);
  const { mixed, rotation } = selfAttention(builder, index, layer, [query, key, value]);
  const { attentionOut: out } = layer;
  // Turned back, it would only be turned the same way again.
  if (!gate && rotation === out.rotation) return [mixed, { ...out, rotation: 1 }];
  const plain = rotation ? rotate(graph, mixed, [-1, out.columns], rotation) : mixed;
  return [gate ? graph.node("Mul", [plain, graph.node("Sigmoid", [gate])]) : plain, out];
}

function selfAttention(
  builder: Builder,
  index: number,
  layer: AttentionLayer,
  [query, key, value]: string[],
): ReturnType<Attend> {
  const { graph, spec, angles, normalise, attend, isBalanced } = builder;
  const { heads, kv_heads, head_size } = spec;

  /** From [tokens, count × size] to [tokens, count, size], turned by each token's position. */
  function position(value: string, count: number, norm?: ExternalTensor): string {
    const normed = norm ? normalise(reshape(graph, value, [-1, head_size]), norm) : value;
    const inputs = [reshape(graph, normed, [1, -1, count * head_size]), graph.integers([0]), ...angles];
    return reshape(graph, graph.node("com.microsoft.RotaryEmbedding", inputs), [-1, count, head_size]);
  }

  const parts = [
    position(query, heads, layer.headNorms?.[0]),
    position(key, kv_heads, layer.headNorms?.[1]),
    reshape(graph, value, [-1, kv_heads, head_size]),
  ];
  const joined = graph.node("Concat", parts, { axis: 1 });
  if (!isBalanced) return attend(index, joined);
  const row = [heads + 2 * kv_heads, head_size];
  const raw = graph.output(`heads.${index}`, joined, "float32", ["tokens", ...row]);
  return attend(index, graph.node("Mul", [raw, graph.input(`factor.${index}`, "float32", row)]));
}

function feedForward({ graph, target }: Builder, layer: LayerWeights, input: string): string {
  const [gate, up] = project(graph, target, input, layer.feedForwardIn);
  const gated = graph.node("Mul", [
    graph.node("com.microsoft.QuickGelu", [gate], { alpha: { float: 1 } }),
    up,
  ]);
  return project(graph, target, gated, [layer.feedForwardOut])[0];
}
