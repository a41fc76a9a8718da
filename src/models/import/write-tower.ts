import type { TowerShape } from "../checkpoint/architecture";
import { mapRows, pickRows } from "../checkpoint/rearrange";
import type { Tower } from "../onnx/network";
import { type Conversion, convertLinear, convertMatrix, convertVector } from "./converter";

type Block = Tower["blocks"][number];

const PATCH_LAYER = "visual.patch_embed.proj";
export const TOWER_SIGN = `${PATCH_LAYER}.weight`;
const COLOURS = 3;
/** The published towers' feed-forward widths divide by nothing useful, and are filled up with zeros to a multiple of this. */
const WHOLE_BLOCKS = 64;

export function towerValues(
  { layers, width, innerSize, feedForward, merge, taps = [] }: TowerShape,
  hiddenSize: number,
): number {
  const merged = width * merge ** 2;
  return (
    layers * width * (4 * width + feedForward.length * innerSize) +
    (1 + taps.length) * merged * (merged + hiddenSize)
  );
}

export async function convertTower(
  shape: TowerShape,
  hiddenSize: number,
  decoder: Conversion,
): Promise<Tower> {
  // It is a small part of a model, and all that the model sees goes through it, so it never drops below eight bits.
  const precision = decoder.precision === "int4" ? "int8" : decoder.precision;
  const conversion: Conversion = { ...decoder, precision, group: "tower" };
  const exact: Conversion = { ...conversion, precision: "fp32" };
  const { layers, width, heads, theta, activation, windows, positions, taps = [] } = shape;

  async function merger(module: string, after: number, isTap: boolean): Promise<Tower["mergers"][number]> {
    const [norm, hidden, out] = shape.merger.map((name) => `visual.${module}.${name}`);
    const merged = width * shape.merge ** 2;
    return {
      after,
      norm: await convertNorm(norm, isTap ? merged : width, conversion),
      hidden: await convertLinear(hidden, merged, merged, conversion),
      out: await convertLinear(out, hiddenSize, merged, conversion),
    };
  }

  const patch = await convertLinear(PATCH_LAYER, width, forStillImages(shape, conversion), exact);
  const blocks: Block[] = [];
  for (let index = 0; index < layers; index++) blocks.push(await convertBlock(index, shape, conversion));
  const mergers = [await merger("merger", layers - 1, false)];
  for (const [index, after] of taps.entries())
    mergers.push(await merger(`deepstack_merger_list.${index}`, after, true));
  return {
    heads,
    theta,
    activation,
    window: blocks.some(({ isWindowed }) => isWindowed) ? windows!.side : undefined,
    patch,
    positions: positions
      ? (await convertLinear("visual.pos_embed", positions ** 2, width, exact)).weights
      : undefined,
    blocks,
    mergers,
  };
}

/** The patch layer reads two frames of a video, and an image is both, so their weights are added. Gives its new width. */
function forStillImages({ width, patch }: TowerShape, { weights }: Conversion): number {
  const [, , frames] = weights.place(TOWER_SIGN, [width, COLOURS, -1, patch, patch]).shape;
  const area = patch ** 2;
  mapRows(weights, TOWER_SIGN, COLOURS * area, (row, old) =>
    old.forEach((value, at) => (row[Math.floor(at / (frames * area)) * area + (at % area)] += value)),
  );
  return COLOURS * area;
}

async function convertBlock(index: number, shape: TowerShape, conversion: Conversion): Promise<Block> {
  const { weights } = conversion;
  const { width, innerSize, windows } = shape;
  const block = `visual.blocks.${index}`;
  weights.place(`${block}.attn.qkv.weight`, [3 * width, width]);
  const biases = await weights.rows(`${block}.attn.qkv.bias`);
  const attentionIn: Block["attentionIn"] = [];
  for (let first = 0; first < 3 * width; first += width) {
    attentionIn.push({
      ...(await convertMatrix(`${block}.attn.qkv.weight`, first, first + width, conversion)),
      bias: await conversion.writer.tensor(
        conversion.group,
        "float32",
        [width],
        biases.subarray(first, first + width),
      ),
    });
  }

  const inputs = shape.feedForward.map((name) => `${block}.mlp.${name}`);
  const output = inputs.pop()!;
  const inner = Math.ceil(innerSize / WHOLE_BLOCKS) * WHOLE_BLOCKS;
  const order = Array.from({ length: inner }, (_, row) => (row < innerSize ? row : -1));
  const feedForwardIn: Block["feedForwardIn"] = [];
  for (const name of inputs) {
    weights.place(`${name}.weight`, [innerSize, width]);
    for (const part of ["weight", "bias"]) pickRows(weights, `${name}.${part}`, order);
    feedForwardIn.push(await convertLinear(name, inner, width, conversion));
  }
  weights.place(`${output}.weight`, [width, innerSize]);
  mapRows(weights, `${output}.weight`, inner, (row, old) => row.set(old));
  return {
    isWindowed: windows !== undefined && !windows.except.includes(index),
    attentionNorm: await convertNorm(`${block}.norm1`, width, conversion),
    attentionIn,
    attentionOut: await convertLinear(`${block}.attn.proj`, width, width, conversion),
    feedForwardNorm: await convertNorm(`${block}.norm2`, width, conversion),
    feedForwardIn,
    feedForwardOut: await convertLinear(output, width, inner, conversion),
  };
}

async function convertNorm(
  module: string,
  size: number,
  conversion: Conversion,
): Promise<Block["attentionNorm"]> {
  const bias = `${module}.bias`;
  return {
    weight: await convertVector(`${module}.weight`, size, conversion),
    bias: conversion.weights.has(bias) ? await convertVector(bias, size, conversion) : undefined,
  };
}
