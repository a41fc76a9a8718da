import { z } from "zod";
import { InputError } from "../../support/errors";
import { type Rope, ropeOf, ropeSchema } from "./rope";
import { checked, readJson, type Source } from "./source";

const MODEL_TYPES = ["qwen2", "qwen3", "llama", "mistral"];

const size = z.number().int().positive();

const kindSchema = z.looseObject({
  model_type: z.string(),
  architectures: z.array(z.string()).nullish(),
  quantization_config: z.looseObject({ quant_method: z.string().optional() }).nullish(),
});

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
  rope_theta: z.number().positive().nullish(),
  rope_scaling: ropeSchema.nullish(),
  rope_parameters: ropeSchema.nullish(),
});

/** A decoder's shape. The four supported kinds differ only in these and in which tensors they have. */
export interface Architecture {
  modelType: string;
  /** The class that transformers would load, such as "Qwen2ForCausalLM". */
  className: string;
  layers: number;
  hiddenSize: number;
  innerSize: number;
  heads: number;
  kvHeads: number;
  headSize: number;
  epsilon: number;
  tiedEmbeddings: boolean;
  contextLength: number;
  /** How many of the latest tokens each token attends to, if not all. */
  window?: number;
  rope: Rope;
}

export async function readArchitecture(source: Source): Promise<Architecture> {
  const json = await readJson(source, "config.json", kindSchema);
  const className = json.architectures?.[0] ?? "";
  if (!MODEL_TYPES.includes(json.model_type)) {
    throw new InputError(
      `${source.name} has the unsupported architecture "${json.model_type}"${className && ` (${className})`}. ` +
        "Misstep imports Qwen2, Qwen3, Llama and Mistral; run other models on a server.",
    );
  }
  if (json.quantization_config) {
    throw new InputError(
      `${source.name} is already quantised (${json.quantization_config.quant_method ?? "unknown method"}). ` +
        "Import the fp32, fp16 or bf16 original.",
    );
  }
  const config = checked(json, configSchema, `config.json of ${source.name}`);
  const {
    num_hidden_layers: layers,
    num_attention_heads: heads,
    max_position_embeddings: positions,
  } = config;
  const kvHeads = config.num_key_value_heads ?? heads;
  const headSize = config.head_dim ?? config.hidden_size / heads;
  if (headSize % 2 !== 0 || heads % kvHeads !== 0) {
    throw new InputError(`config.json of ${source.name} gives head counts that do not fit its sizes.`);
  }
  // Qwen slides in only some layers, which one mask cannot express; up to the window there is no difference.
  const slidesInPart = config.use_sliding_window && (config.max_window_layers ?? 0) < layers;
  return {
    modelType: json.model_type,
    className,
    layers,
    hiddenSize: config.hidden_size,
    innerSize: config.intermediate_size,
    heads,
    kvHeads,
    headSize,
    epsilon: config.rms_norm_eps,
    tiedEmbeddings: config.tie_word_embeddings ?? false,
    contextLength: slidesInPart ? Math.min(config.sliding_window ?? positions, positions) : positions,
    window: json.model_type === "mistral" ? (config.sliding_window ?? undefined) : undefined,
    rope: ropeOf(config, headSize),
  };
}
