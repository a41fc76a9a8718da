import { type ArchitectureDefinition, plainDecoder } from "../checkpoint/architecture";

/** Llama with biases, which the importer takes wherever it finds them. Qwen2.5 is the same. */
export const qwen2: ArchitectureDefinition = { label: "Qwen2", modelTypes: ["qwen2"], read: plainDecoder };
