import { InputError } from "../../support/errors";
import { checkpoint, type Job } from "../../support/job";
import type { Weights } from "../checkpoint/weights";
import type { ExternalTensor } from "../onnx/graph";
import { rotateBlocks } from "../onnx/hadamard";
import { GPU_BLOCK } from "../onnx/linear";
import type { Linear } from "../onnx/network";
import { quantiseInt4, quantiseInt8, transposeInto } from "../onnx/quantise";
import type { Precision } from "../types";
import type { ModelWriter } from "./model-writer";

/** About 20 ms of work. */
const VALUES_AT_ONCE = 2 ** 21;
const INT4_BLOCK = 128;

export interface Conversion {
  weights: Weights;
  writer: ModelWriter;
  /** The name that the written files share. */
  group: string;
  precision: Precision;
  /** The rotation's block size, where a matrix's width allows it. */
  rotation: number;
  job: Job;
  onValues(amount: number): void;
}

/** Splits the rows of a matrix into slices that are quick to convert, and pauses between them. */
export async function* slices(
  from: number,
  to: number,
  columns: number,
  conversion: Conversion,
): AsyncGenerator<[number, number]> {
  const step = Math.ceil(VALUES_AT_ONCE / columns);
  for (let start = from; start < to; start += step) {
    await checkpoint(conversion.job);
    const end = Math.min(start + step, to);
    yield [start, end];
    conversion.onValues((end - start) * columns);
  }
}

export async function convertVector(
  name: string,
  size: number,
  { weights, writer, group }: Conversion,
): Promise<ExternalTensor> {
  weights.place(name, [size]);
  return writer.tensor(group, "float32", [size], await weights.rows(name));
}

/** The largest power of two, up to `limit`, that divides `width`. */
const blockFor = (width: number, limit: number): number => Math.min(width & -width, limit);

/** Converts rows `from` up to `to` of a matrix. Only the result is ever whole in memory. */
export async function convertMatrix(
  name: string,
  from: number,
  to: number,
  conversion: Conversion,
): Promise<Linear> {
  const { weights, writer, group } = conversion;
  const [rows, columns] = [to - from, weights.place(name).shape[1]];
  // The kernels work in blocks; no published model has a width that they do not divide.
  const precision = columns % GPU_BLOCK === 0 ? conversion.precision : "fp32";
  if (precision === "fp32") {
    const values = new Float32Array(rows * columns);
    for await (const [start, end] of slices(from, to, columns, conversion)) {
      values.set(await weights.rows(name, start, end), (start - from) * columns);
    }
    return {
      precision,
      rows,
      columns,
      rotation: 1,
      weights: await writer.tensor(group, "float32", [rows, columns], values),
    };
  }

  const rotation = blockFor(columns, conversion.rotation);
  const block = precision === "int8" ? columns : blockFor(columns, INT4_BLOCK);
  const blocks = columns / block;
  const codes = new Uint8Array(precision === "int8" ? rows * columns : (rows * columns) / 2);
  const scales = new Float32Array(rows * blocks);
  for await (const [start, end] of slices(from, to, columns, conversion)) {
    const values = rotateBlocks(await weights.rows(name, start, end), rotation);
    const part = precision === "int8" ? quantiseInt8(values, columns) : quantiseInt4(values, block);
    if (precision === "int8") transposeInto(codes, start - from, part.codes, columns);
    else codes.set(part.codes, ((start - from) * columns) / 2);
    scales.set(part.scales, (start - from) * blocks);
  }
  if (!scales.every(Number.isFinite))
    throw new InputError(`The tensor ${name} holds NaN or infinity; the checkpoint is damaged.`);
  return {
    precision,
    rows,
    columns,
    rotation,
    weights: await (precision === "int8"
      ? writer.tensor(group, "int8", [columns, rows], codes)
      : writer.tensor(group, "uint8", [rows, blocks, block / 2], codes)),
    scales: await writer.tensor(group, "float32", precision === "int8" ? [rows] : [rows, blocks], scales),
  };
}

/** A whole module: its matrix, which must have these sizes, and its bias if it has one. */
export async function convertLinear(
  module: string,
  rows: number,
  columns: number,
  conversion: Conversion,
): Promise<Linear> {
  const [matrix, bias] = [`${module}.weight`, `${module}.bias`];
  conversion.weights.place(matrix, [rows, columns]);
  const converted = await convertMatrix(matrix, 0, rows, conversion);
  return conversion.weights.has(bias)
    ? { ...converted, bias: await convertVector(bias, rows, conversion) }
    : converted;
}
