import { type ArchitectureDefinition, plainDecoder } from "../checkpoint/architecture";

export const llama: ArchitectureDefinition = { label: "Llama", modelTypes: ["llama"], read: plainDecoder };
