import { z } from "zod";
import {
  type ArchitectureDefinition,
  type Config,
  type DecoderShape,
  fieldsOf,
  plainDecoder,
  size,
  TOWER_ACTIVATIONS,
} from "../checkpoint/architecture";
import { PROCESSOR_DEFAULTS } from "../checkpoint/image-settings";
import { commonTower, QWEN_MARKS, textConfig, towerConfig, withImagePositions } from "./multimodal";

const towerSchema = z.object({
  embed_dim: size.default(1280),
  mlp_ratio: z.number().positive().default(4),
  hidden_act: z.enum(TOWER_ACTIVATIONS).default("quick_gelu"),
});

export const QWEN2_MERGER = ["ln_q", "mlp.0", "mlp.2"];

export function qwen2VlDecoder(config: Config): DecoderShape {
  const text = textConfig(config, { rope_theta: 1e6, rms_norm_eps: 1e-5, max_position_embeddings: 32_768 });
  return withImagePositions(plainDecoder(text), text, [16, 24, 24], "runs");
}

export const qwen2Vl: ArchitectureDefinition = {
  label: "Qwen2-VL",
  modelTypes: ["qwen2_vl"],
  read(config) {
    const {
      embed_dim: width,
      mlp_ratio: ratio,
      hidden_act: activation,
    } = fieldsOf(towerConfig(config), towerSchema);
    return {
      ...qwen2VlDecoder(config),
      tower: {
        ...commonTower(config, { layers: 32, patch: 14, marks: QWEN_MARKS }),
        width,
        innerSize: Math.floor(width * ratio),
        activation,
        feedForward: ["fc1", "fc2"],
        usualImages: PROCESSOR_DEFAULTS,
        merger: QWEN2_MERGER,
      },
    };
  },
};
