import { z } from "zod";
import { type ArchitectureDefinition, fieldsOf, plainDecoder, size } from "../checkpoint/architecture";

export const mistral: ArchitectureDefinition = {
  label: "Mistral",
  modelTypes: ["mistral"],
  read: (config) => ({
    ...plainDecoder(config),
    window: fieldsOf(config, z.object({ sliding_window: size.nullish() })).sliding_window ?? undefined,
  }),
};
