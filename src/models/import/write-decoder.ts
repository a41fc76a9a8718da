import { InputError } from "../../support/errors";
import type { Architecture } from "../checkpoint/architecture";
import { BYTES_PER_VALUE } from "../checkpoint/tensor";
import { embeddingsFile, HEAD_GROUP, NETWORK_FILE, VOCABULARY_FILE } from "../decoder/files";
import type { ImportedSpec } from "../manifest";
import type { AttentionLayer, LayerParts, LayerWeights, Linear, Network } from "../onnx/network";
import { type Conversion, convertLinear, convertMatrix, convertVector, slices } from "./converter";
import { LARGEST_FILE } from "./model-writer";
import { convertDeltaNet } from "./write-delta-net";
import { convertTower } from "./write-tower";

export const EMBEDDINGS = "embed_tokens.weight";
/** A part of the vocabulary head then fits the smallest buffer that WebGPU guarantees, even in fp32. */
const HEAD_PART_VALUES = 2 ** 25;

export async function writeDecoder(shape: Architecture, conversion: Conversion): Promise<ImportedSpec> {
  if (conversion.weights.has(`layers.${shape.layers}.input_layernorm.weight`)) {
    throw new InputError(
      `The checkpoint has more layers than the ${shape.layers} that its config.json names.`,
    );
  }
  const embeddings = await writeEmbeddings(shape, conversion);
  const layers: LayerWeights[] = [];
  for (let index = 0; index < shape.layers; index++)
    layers.push(await convertLayer(index, shape, conversion));
  const finalNorm = await convertVector("norm.weight", shape.hiddenSize, conversion);
  const tower = shape.tower && (await convertTower(shape.tower, shape.hiddenSize, conversion));
  const network: Network = { epsilon: shape.epsilon, layers, finalNorm, tower };
  const { recurrent } = shape;
  await conversion.writer.append(NETWORK_FILE, JSON.stringify(network));
  return {
    layout: "misstep",
    architecture: shape.modelType,
    precision: conversion.precision,
    layers: shape.layers - (recurrent?.indices.length ?? 0),
    hidden_size: shape.hiddenSize,
    heads: shape.heads,
    kv_heads: shape.kvHeads,
    head_size: shape.headSize,
    context_length: shape.contextLength,
    window: shape.window,
    embeddings,
    rope: shape.rope,
    recurrent: recurrent && {
      layers: recurrent.indices.length,
      key_heads: recurrent.keyHeads,
      value_heads: recurrent.valueHeads,
      key_size: recurrent.keySize,
      value_size: recurrent.valueSize,
      convolution_width: recurrent.convolutionWidth,
    },
  };
}

async function convertLayer(
  index: number,
  shape: Architecture,
  conversion: Conversion,
): Promise<LayerWeights> {
  const { hiddenSize: hidden, innerSize: inner, recurrent } = shape;
  const layer = `layers.${index}`;
  return {
    attentionNorm: await convertVector(`${layer}.input_layernorm.weight`, hidden, conversion),
    ...(recurrent?.indices.includes(index)
      ? await convertDeltaNet(`${layer}.linear_attn`, recurrent, hidden, conversion)
      : await convertAttention(`${layer}.self_attn`, shape, conversion)),
    feedForwardNorm: await convertVector(`${layer}.post_attention_layernorm.weight`, hidden, conversion),
    feedForwardIn: [
      await convertLinear(`${layer}.mlp.gate_proj`, inner, hidden, conversion),
      await convertLinear(`${layer}.mlp.up_proj`, inner, hidden, conversion),
    ],
    feedForwardOut: await convertLinear(`${layer}.mlp.down_proj`, hidden, inner, conversion),
  };
}

async function convertAttention(
  module: string,
  shape: Architecture,
  conversion: Conversion,
): Promise<Omit<AttentionLayer, keyof LayerParts>> {
  const { hiddenSize: hidden, headSize } = shape;
  const [queries, keys] = [shape.heads * headSize, shape.kvHeads * headSize];
  const input = (name: string, rows: number): Promise<Linear> =>
    convertLinear(`${module}.${name}_proj`, rows, hidden, conversion);
  const norm = (name: string): ReturnType<typeof convertVector> =>
    convertVector(`${module}.${name}_norm.weight`, headSize, conversion);
  return {
    attentionIn: [
      await input("q", queries),
      await input("k", keys),
      await input("v", keys),
      ...(shape.hasGate ? [await input("gate", queries)] : []),
    ],
    headNorms: shape.hasHeadNorms ? [await norm("q"), await norm("k")] : undefined,
    attentionOut: await convertLinear(`${module}.o_proj`, hidden, queries, conversion),
  };
}

/** The table is copied as it is and stays outside the graph: a run reads only the rows of its tokens. */
async function writeEmbeddings(
  { hiddenSize }: Architecture,
  conversion: Conversion,
): Promise<ImportedSpec["embeddings"]> {
  const { weights, writer } = conversion;
  const {
    type,
    shape: [rows],
  } = weights.place(EMBEDDINGS, [-1, hiddenSize]);
  const perFile = Math.floor(LARGEST_FILE / (hiddenSize * BYTES_PER_VALUE[type]));
  for (let first = 0; first < rows; first += perFile) {
    for await (const [start, end] of slices(first, Math.min(first + perFile, rows), hiddenSize, conversion)) {
      await writer.append(embeddingsFile(first / perFile), await weights.rawRows(EMBEDDINGS, start, end));
    }
  }
  return { type, rows, rows_per_file: perFile };
}

export async function writeVocabularyHead(
  name: string,
  { hiddenSize }: Architecture,
  decoder: Conversion,
): Promise<void> {
  // An error here goes straight into the choice of token, so the head never drops below eight bits.
  const precision = decoder.precision === "int4" ? "int8" : decoder.precision;
  const conversion: Conversion = { ...decoder, precision, group: HEAD_GROUP };
  const [rows] = conversion.weights.place(name, [-1, hiddenSize]).shape;
  const step = Math.floor(HEAD_PART_VALUES / hiddenSize / 64) * 64;
  const parts: Linear[] = [];
  for (let first = 0; first < rows; first += step) {
    parts.push(await convertMatrix(name, first, Math.min(first + step, rows), conversion));
  }
  await conversion.writer.append(VOCABULARY_FILE, JSON.stringify(parts));
}
