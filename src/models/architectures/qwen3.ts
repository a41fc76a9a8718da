import { type ArchitectureDefinition, plainDecoder } from "../checkpoint/architecture";

export const qwen3: ArchitectureDefinition = {
  label: "Qwen3",
  modelTypes: ["qwen3"],
  read: (config) => ({ ...plainDecoder(config), hasHeadNorms: true }),
};
