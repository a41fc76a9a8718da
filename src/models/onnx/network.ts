import { z } from "zod";
import { PRECISIONS } from "../types";
import { ELEMENT_TYPES, type ElementType } from "./graph";

const size = z.number().int().positive();

const tensorSchema = z.object({
  type: z.enum(Object.keys(ELEMENT_TYPES) as ElementType[]),
  dims: z.array(size),
  file: z.string().regex(/^[^\\/]+$/),
  offset: z.number().int().nonnegative(),
  length: size,
});

export const linearSchema = z.object({
  precision: z.enum(PRECISIONS),
  rows: size,
  columns: size,
  /** The block size by which the weights were rotated, and the input must be; 1 for none. */
  rotation: size,
  /** fp32: [rows, columns]. int8: [columns, rows]. int4: [rows, blocks, bytes]. */
  weights: tensorSchema,
  scales: tensorSchema.optional(),
  bias: tensorSchema.optional(),
});

const layerSchema = z.object({
  attentionNorm: tensorSchema,
  /** Query, key and value. */
  attentionIn: z.array(linearSchema).length(3),
  /** Qwen3 normalises each head of the query and the key. */
  headNorms: z.array(tensorSchema).length(2).optional(),
  attentionOut: linearSchema,
  feedForwardNorm: tensorSchema,
  /** Gate and up. */
  feedForwardIn: z.array(linearSchema).length(2),
  feedForwardOut: linearSchema,
});

export const networkSchema = z.object({
  epsilon: z.number().positive(),
  layers: z.array(layerSchema).min(1),
  finalNorm: tensorSchema,
});

/** A linear layer whose weights are on disk. */
export type Linear = z.infer<typeof linearSchema>;
export type LayerWeights = z.infer<typeof layerSchema>;
/** A decoder's tensors, by the part that each plays. */
export type Network = z.infer<typeof networkSchema>;

export function linearsOf({ layers }: Network): Linear[] {
  return layers.flatMap((layer) => [
    ...layer.attentionIn,
    layer.attentionOut,
    ...layer.feedForwardIn,
    layer.feedForwardOut,
  ]);
}
