import { InputError } from "../../support/errors";
import type { Architecture } from "../checkpoint/architecture";
import { BYTES_PER_VALUE } from "../checkpoint/tensor";
import { embeddingsFile, HEAD_GROUP, NETWORK_FILE, VOCABULARY_FILE } from "../decoder/files";
import type { ImportedSpec } from "../manifest";
import type { LayerWeights, Linear, Network } from "../onnx/network";
import { type Conversion, convertMatrix, convertVector, slices } from "./converter";
import { LARGEST_FILE } from "./model-writer";

export const EMBEDDINGS = "embed_tokens.weight";
/** A part of the vocabulary head then fits the smallest buffer that WebGPU guarantees, even in fp32. */
const HEAD_PART_VALUES = 2 ** 25;

export async function writeDecoder(
  shape: Architecture,
  _writes: boolean,
  conversion: Conversion,
): Promise<ImportedSpec> {
  if (conversion.weights.has(`layers.${shape.layers}.input_layernorm.weight`)) {
    throw new InputError(
      `The checkpoint has more layers than the ${shape.layers} that its config.json names.`,
    );
  }
  const embeddings = await writeEmbeddings(shape, conversion);
  const layers: LayerWeights[] = [];
  for (let index = 0; index < shape.layers; index++)
    layers.push(await convertLayer(`layers.${index}`, shape, conversion));
  const finalNorm = await convertVector("norm.weight", shape.hiddenSize, conversion);
  const network: Network = { epsilon: shape.epsilon, layers, finalNorm };
  await conversion.writer.append(NETWORK_FILE, JSON.stringify(network));
  return {
    layout: "misstep",
    architecture: shape.modelType,
    precision: conversion.precision,
    layers: shape.layers,
    hidden_size: shape.hiddenSize,
    heads: shape.heads,
    kv_heads: shape.kvHeads,
    head_size: shape.headSize,
    context_length: shape.contextLength,
    window: shape.window,
    embeddings,
    rope: shape.rope,
  };
}

async function convertLayer(
  layer: string,
  shape: Architecture,
  conversion: Conversion,
): Promise<LayerWeights> {
  const { weights } = conversion;
  const { hiddenSize: hidden, innerSize: inner, headSize } = shape;
  const [queries, keys] = [shape.heads * headSize, shape.kvHeads * headSize];
  const norm = (name: string, size = hidden): ReturnType<typeof convertVector> =>
    convertVector(`${layer}.${name}.weight`, size, conversion);
  const linear = async (name: string, rows: number, columns: number): Promise<Linear> => {
    const [matrix, bias] = [`${layer}.${name}.weight`, `${layer}.${name}.bias`];
    weights.place(matrix, [rows, columns]);
    const converted = await convertMatrix(matrix, 0, rows, conversion);
    return weights.has(bias)
      ? { ...converted, bias: await convertVector(bias, rows, conversion) }
      : converted;
  };
  return {
    attentionNorm: await norm("input_layernorm"),
    attentionIn: [
      await linear("self_attn.q_proj", queries, hidden),
      await linear("self_attn.k_proj", keys, hidden),
      await linear("self_attn.v_proj", keys, hidden),
    ],
    headNorms:
      shape.modelType === "qwen3"
        ? [await norm("self_attn.q_norm", headSize), await norm("self_attn.k_norm", headSize)]
        : undefined,
    attentionOut: await linear("self_attn.o_proj", hidden, queries),
    feedForwardNorm: await norm("post_attention_layernorm"),
    feedForwardIn: [await linear("mlp.gate_proj", inner, hidden), await linear("mlp.up_proj", inner, hidden)],
    feedForwardOut: await linear("mlp.down_proj", hidden, inner),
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
