import { z } from "zod";
import { InputError } from "../../support/errors";
import {
  type ArchitectureDefinition,
  type DecoderShape,
  fieldsOf,
  plainDecoder,
  size,
} from "../checkpoint/architecture";
import { mapValues, pickRows } from "../checkpoint/rearrange";
import { ropeSchema } from "../checkpoint/rope";
import type { Weights } from "../checkpoint/weights";
import { textConfig, withImagePositions } from "./multimodal";
import { qwen3Tower } from "./qwen3-vl";

const schema = z.object({
  layer_types: z.array(z.enum(["linear_attention", "full_attention"])).optional(),
  full_attention_interval: size.default(4),
  linear_num_key_heads: size.default(16),
  linear_num_value_heads: size.default(32),
  linear_key_head_dim: size.default(128),
  linear_value_head_dim: size.default(128),
  linear_conv_kernel_dim: size.default(4),
  partial_rotary_factor: z.number().positive().max(1).default(0.25),
  rope_parameters: ropeSchema.optional(),
});

const upTo = (length: number): number[] => [...Array(length).keys()];

/** The dense models. Most layers are Gated DeltaNet; the others attend, behind a gate, and turn only part of each head. */
export const qwen35: ArchitectureDefinition = {
  label: "Qwen3.5",
  modelTypes: ["qwen3_5", "qwen3_5_text"],
  read(config) {
    const text = textConfig(config, { head_dim: 256, max_position_embeddings: 32_768 });
    const own = fieldsOf(text, schema);
    const plain = plainDecoder(text, own.rope_parameters?.partial_rotary_factor ?? own.partial_rotary_factor);
    const shape = withImagePositions(plain, text, [11, 11, 10], "turns");
    const indices = upTo(shape.layers).filter((layer) =>
      own.layer_types
        ? own.layer_types[layer] === "linear_attention"
        : (layer + 1) % own.full_attention_interval !== 0,
    );
    if (indices.length === shape.layers)
      throw new InputError(`${config.name} names no full_attention layer.`);
    const padded = (values: number[]): number[] => upTo(shape.headSize / 2).map((pair) => values[pair] ?? 0);
    return {
      ...shape,
      rope: { ...shape.rope, frequencies: padded(shape.rope.frequencies), axes: padded(shape.rope.axes!) },
      hasHeadNorms: true,
      hasGate: true,
      recurrent: {
        indices,
        keyHeads: own.linear_num_key_heads,
        valueHeads: own.linear_num_value_heads,
        keySize: own.linear_key_head_dim,
        valueSize: own.linear_value_head_dim,
        convolutionWidth: own.linear_conv_kernel_dim,
      },
      tower: config.json.model_type === "qwen3_5" ? qwen3Tower(config, [248_053, 248_054]) : undefined,
      adapt: (weights) => adapt(weights, shape, indices),
    };
  },
};

function adapt(weights: Weights, shape: DecoderShape, recurrent: number[]): void {
  const norms = ["norm"];
  for (const layer of upTo(shape.layers)) {
    const attention = `layers.${layer}.self_attn`;
    norms.push(`layers.${layer}.input_layernorm`, `layers.${layer}.post_attention_layernorm`);
    if (recurrent.includes(layer)) continue;
    norms.push(`${attention}.q_norm`, `${attention}.k_norm`);
    adaptAttention(weights, attention, shape);
  }
  // Its norms store what they add to 1.
  for (const norm of norms) mapValues(weights, `${norm}.weight`, (value) => 1 + value);
}

/**
 * Each head of `q_proj` is a query and then its gate, which are taken apart. The channels of queries and keys are
 * reordered alike, which keeps their products, so that the turned ones pair up across the head's halves as in
 * every other model. The rest then turn at a frequency of zero.
 */
function adaptAttention(weights: Weights, module: string, shape: DecoderShape): void {
  const { heads, kvHeads, headSize, rope } = shape;
  const [turned, channels] = [rope.frequencies.length, upTo(headSize)];
  const still = channels.slice(2 * turned);
  const order = [0, 1].flatMap((half) => [
    ...channels.slice(half * turned, (half + 1) * turned),
    ...still.slice((half * still.length) / 2, ((half + 1) * still.length) / 2),
  ]);
  const rows = (count: number, stride: number, within: number[]): number[] =>
    upTo(count).flatMap((head) => within.map((channel) => head * stride + channel));
  const gates = rows(
    heads,
    2 * headSize,
    channels.map((channel) => headSize + channel),
  );
  weights.place(`${module}.q_proj.weight`, [2 * heads * headSize, shape.hiddenSize]);
  weights.place(`${module}.k_proj.weight`, [kvHeads * headSize, shape.hiddenSize]);
  for (const part of ["weight", "bias"].filter((each) => weights.has(`${module}.q_proj.${each}`))) {
    pickRows(weights, `${module}.gate_proj.${part}`, gates, `${module}.q_proj.${part}`);
    pickRows(weights, `${module}.q_proj.${part}`, rows(heads, 2 * headSize, order));
    pickRows(weights, `${module}.k_proj.${part}`, rows(kvHeads, headSize, order));
  }
  for (const norm of [`${module}.q_norm.weight`, `${module}.k_norm.weight`]) {
    weights.place(norm, [headSize]);
    pickRows(weights, norm, order);
  }
}
