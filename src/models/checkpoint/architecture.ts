import { z } from "zod";
import { InputError } from "../../support/errors";
import { type Rope, ropeOf, ropeSchema } from "./rope";
import { checked } from "./source";
import type { Weights } from "./weights";

export const size = z.number().int().positive();

export const sizesSchema = z.object({
  hidden_size: size,
  num_hidden_layers: size,
  num_attention_heads: size,
  num_key_value_heads: size.nullish(),
  head_dim: size.nullish(),
  max_position_embeddings: size.default(2048),
});

const configSchema = sizesSchema.extend({
  intermediate_size: size,
  hidden_act: z.enum(["silu", "swish"]).optional(),
  rms_norm_eps: z.number().positive().default(1e-6),
  tie_word_embeddings: z.boolean().nullish(),
  sliding_window: size.nullish(),
  use_sliding_window: z.boolean().nullish(),
  max_window_layers: z.number().nullish(),
  pad_token_id: z.number().nullish(),
  rope_theta: z.number().positive().nullish(),
  rope_scaling: ropeSchema.nullish(),
  rope_parameters: ropeSchema.nullish(),
});

/** A config.json, or the part of one that describes the decoder or the tower. */
export interface Config {
  /** For messages. */
  name: string;
  json: Record<string, unknown>;
}

export interface DecoderShape {
  layers: number;
  hiddenSize: number;
  innerSize: number;
  heads: number;
  kvHeads: number;
  headSize: number;
  epsilon: number;
  tiedEmbeddings: boolean;
  contextLength: number;
  padToken?: number;
  /** How many of the latest tokens each token attends to, if not all. */
  window?: number;
  rope: Rope;
  /** Each head of the query and the key is normalised. */
  hasHeadNorms?: boolean;
  /** What attention gives is multiplied by the sigmoid of `self_attn.gate_proj`. */
  hasGate?: boolean;
  recurrent?: RecurrentShape;
  tower?: TowerShape;
  /** Derives the tensors that the importer reads from those of a checkpoint that stores them otherwise. */
  adapt?(weights: Weights): void;
}

/** Gated DeltaNet layers, which keep a state of fixed size in place of keys and values. */
export interface RecurrentShape {
  /** Which layers they are. */
  indices: number[];
  keyHeads: number;
  valueHeads: number;
  keySize: number;
  valueSize: number;
  convolutionWidth: number;
}

/** How a model's images are scaled and sized. */
export interface ImageSettings {
  mean: number[];
  deviation: number[];
  least_pixels: number;
  most_pixels: number;
}

export const TOWER_ACTIVATIONS = ["quick_gelu", "gelu", "gelu_pytorch_tanh", "silu"] as const;

/** A vision transformer whose patches are merged, square by square, into the decoder's tokens. */
export interface TowerShape {
  layers: number;
  width: number;
  innerSize: number;
  heads: number;
  /** A patch's side in pixels, and a token's in patches. */
  patch: number;
  merge: number;
  theta: number;
  activation: (typeof TOWER_ACTIVATIONS)[number];
  /** The tokens that enclose an image. */
  marks: [number, number];
  /** Those of the published checkpoints, for one that was saved without its processor. */
  usualImages: ImageSettings;
  /** Module names: a block's feed-forward layers, of which three make a gated one, and a merger's norm and two layers. */
  feedForward: string[];
  merger: string[];
  /** All blocks but `except` attend within squares of `side` tokens. */
  windows?: { side: number; except: number[] };
  /** The side of its table of learned positions. */
  positions?: number;
  /** The blocks whose results are added to the decoder's first layers. */
  taps?: number[];
}

export interface Architecture extends DecoderShape {
  modelType: string;
  /** The class that transformers would load, such as "Qwen2ForCausalLM". */
  className: string;
}

export interface ArchitectureDefinition {
  label: string;
  /** What `model_type` in config.json may be. */
  modelTypes: string[];
  read(config: Config): DecoderShape;
}

export const fieldsOf = <T>({ name, json }: Config, schema: z.ZodType<T>): T => checked(json, schema, name);

/** The decoder that all architectures start from. `rotaryShare` is how much of each head is turned by its position. */
export function plainDecoder(given: Config, rotaryShare = 1): DecoderShape {
  const config = fieldsOf(given, configSchema);
  const {
    num_hidden_layers: layers,
    num_attention_heads: heads,
    max_position_embeddings: positions,
  } = config;
  const kvHeads = config.num_key_value_heads ?? heads;
  const headSize = config.head_dim ?? config.hidden_size / heads;
  if (headSize % 2 !== 0 || heads % kvHeads !== 0)
    throw new InputError(`${given.name} gives head counts that do not fit its sizes.`);
  // Qwen slides in only some layers, which one mask cannot express; up to the window there is no difference.
  const slidesInPart = config.use_sliding_window && (config.max_window_layers ?? 0) < layers;
  return {
    layers,
    hiddenSize: config.hidden_size,
    innerSize: config.intermediate_size,
    heads,
    kvHeads,
    headSize,
    epsilon: config.rms_norm_eps,
    tiedEmbeddings: config.tie_word_embeddings ?? false,
    contextLength: slidesInPart ? Math.min(config.sliding_window ?? positions, positions) : positions,
    padToken: config.pad_token_id ?? undefined,
    rope: ropeOf(config, headSize, rotaryShare),
  };
}
