import { z } from "zod";
import { TOWER_ACTIVATIONS } from "../checkpoint/architecture";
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

const layerParts = z.object({
  attentionNorm: tensorSchema,
  feedForwardNorm: tensorSchema,
  /** Gate and up. */
  feedForwardIn: z.array(linearSchema).length(2),
  feedForwardOut: linearSchema,
});

const attentionLayer = layerParts.extend({
  /** Query, key and value, and Qwen3.5's gate. */
  attentionIn: z.array(linearSchema).min(3).max(4),
  /** Qwen3 normalises each head of the query and the key. */
  headNorms: z.array(tensorSchema).length(2).optional(),
  attentionOut: linearSchema,
});

/** See delta-net.ts. */
const recurrentLayer = layerParts.extend({
  /** Query, key and value as one, and the gate. */
  attentionIn: z.array(linearSchema).length(2),
  convolution: tensorSchema,
  /** How strongly a token is written into the state, and how fast the state decays. */
  controls: z.array(linearSchema).length(2),
  decayRates: tensorSchema,
  outputNorm: tensorSchema,
  attentionOut: linearSchema,
});

/** With a bias it is a layer norm, and without one an RMS norm. */
const towerNorm = z.object({ weight: tensorSchema, bias: tensorSchema.optional() });

/** See tower-graph.ts. */
const towerSchema = z.object({
  heads: size,
  theta: z.number().positive(),
  activation: z.enum(TOWER_ACTIVATIONS),
  /** The side of a window, in tokens. */
  window: size.optional(),
  patch: linearSchema,
  positions: tensorSchema.optional(),
  blocks: z.array(
    z.object({
      isWindowed: z.boolean(),
      attentionNorm: towerNorm,
      attentionIn: z.array(linearSchema).length(3),
      attentionOut: linearSchema,
      feedForwardNorm: towerNorm,
      feedForwardIn: z.array(linearSchema).min(1).max(2),
      feedForwardOut: linearSchema,
    }),
  ),
  /** Each turns the result of one block into tokens: first the embeddings, then the taps. */
  mergers: z.array(z.object({ after: z.number(), norm: towerNorm, hidden: linearSchema, out: linearSchema })),
});

export const networkSchema = z.object({
  epsilon: z.number().positive(),
  layers: z.array(z.union([attentionLayer, recurrentLayer])).min(1),
  finalNorm: tensorSchema,
  tower: towerSchema.optional(),
});

/** A linear layer whose weights are on disk. */
export type Linear = z.infer<typeof linearSchema>;
export type LayerParts = z.infer<typeof layerParts>;
export type AttentionLayer = z.infer<typeof attentionLayer>;
export type RecurrentLayer = z.infer<typeof recurrentLayer>;
export type LayerWeights = AttentionLayer | RecurrentLayer;
export type Tower = z.infer<typeof towerSchema>;
/** A decoder's tensors, by the part that each plays. */
export type Network = z.infer<typeof networkSchema>;

export function linearsOf({ layers, tower }: Network): Linear[] {
  return [
    ...[...layers, ...(tower?.blocks ?? [])].flatMap((layer) => [
      ...layer.attentionIn,
      layer.attentionOut,
      ...layer.feedForwardIn,
      layer.feedForwardOut,
    ]),
    ...(tower?.mergers ?? []).flatMap(({ hidden, out }) => [hidden, out]),
  ];
}
