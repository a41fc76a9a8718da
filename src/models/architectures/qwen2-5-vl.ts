import { z } from "zod";
import { type ArchitectureDefinition, fieldsOf, size, TOWER_ACTIVATIONS } from "../checkpoint/architecture";
import { PROCESSOR_DEFAULTS } from "../checkpoint/image-settings";
import { commonTower, QWEN_MARKS, towerConfig } from "./multimodal";
import { QWEN2_MERGER, qwen2VlDecoder } from "./qwen2-vl";

const towerSchema = z.object({
  hidden_size: size.default(3584),
  intermediate_size: size.default(3420),
  hidden_act: z.enum(TOWER_ACTIVATIONS).default("silu"),
  window_size: size.default(112),
  fullatt_block_indexes: z.array(z.number()).default([7, 15, 23, 31]),
});

/** Qwen2-VL's decoder, under a tower with gated layers that mostly attends within windows. */
export const qwen25Vl: ArchitectureDefinition = {
  label: "Qwen2.5-VL",
  modelTypes: ["qwen2_5_vl"],
  read(config) {
    const common = commonTower(config, { layers: 32, patch: 14, marks: QWEN_MARKS });
    const own = fieldsOf(towerConfig(config), towerSchema);
    const side = Math.max(Math.floor(own.window_size / common.merge / common.patch), 1);
    return {
      ...qwen2VlDecoder(config),
      tower: {
        ...common,
        width: own.hidden_size,
        innerSize: own.intermediate_size,
        activation: own.hidden_act,
        feedForward: ["gate_proj", "up_proj", "down_proj"],
        usualImages: PROCESSOR_DEFAULTS,
        merger: QWEN2_MERGER,
        windows: { side, except: own.fullatt_block_indexes },
      },
    };
  },
};
