import { z } from "zod";
import {
  type ArchitectureDefinition,
  type Config,
  fieldsOf,
  plainDecoder,
  size,
  TOWER_ACTIVATIONS,
  type TowerShape,
} from "../checkpoint/architecture";
import { commonTower, QWEN_MARKS, textConfig, towerConfig, withImagePositions } from "./multimodal";

const towerSchema = z.object({
  hidden_size: size.default(1152),
  intermediate_size: size.default(4304),
  hidden_act: z.enum(TOWER_ACTIVATIONS).default("gelu_pytorch_tanh"),
  num_position_embeddings: size.default(2304),
});
const tapsSchema = z.object({ deepstack_visual_indexes: z.array(z.number()).default([8, 16, 24]) });

export function qwen3Tower(config: Config, marks: TowerShape["marks"]): TowerShape {
  const own = fieldsOf(towerConfig(config), towerSchema);
  return {
    ...commonTower(config, { layers: 27, patch: 16, marks }),
    width: own.hidden_size,
    innerSize: own.intermediate_size,
    activation: own.hidden_act,
    feedForward: ["linear_fc1", "linear_fc2"],
    usualImages: {
      mean: [0.5, 0.5, 0.5],
      deviation: [0.5, 0.5, 0.5],
      least_pixels: 2 ** 16,
      most_pixels: 2 ** 24,
    },
    merger: ["norm", "linear_fc1", "linear_fc2"],
    positions: Math.floor(Math.sqrt(own.num_position_embeddings)),
  };
}

export const qwen3Vl: ArchitectureDefinition = {
  label: "Qwen3-VL",
  modelTypes: ["qwen3_vl"],
  read(config) {
    const text = textConfig(config, { rope_theta: 500_000, head_dim: 128, max_position_embeddings: 128_000 });
    const taps = fieldsOf(towerConfig(config), tapsSchema).deepstack_visual_indexes;
    return {
      ...withImagePositions(plainDecoder(text), text, [24, 20, 20], "turns"),
      hasHeadNorms: true,
      tower: { ...qwen3Tower(config, QWEN_MARKS), taps },
    };
  },
};
