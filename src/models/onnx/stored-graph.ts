import { fromBinary } from "@bufbuild/protobuf";
import { ModelProtoSchema, type TensorProto } from "onnx-buf";
import type { Precision } from "../types";
import { ELEMENT_TYPES } from "./graph";
import type { Linear, Network } from "./network";

// Format version 1 stored the CPU's graph. Its nodes come in the order in which they run, which tells each tensor's part.

type Stored = Linear["weights"];

/** Each product's precision, and which of its inputs holds the scales. */
const PRODUCTS: Record<string, [Precision, number?] | undefined> = {
  Gemm: ["fp32"],
  MatMulIntegerToFloat: ["int8", 3],
  MatMulNBits: ["int4", 2],
};
const LINEARS_PER_LAYER = 7;

export function networkOfGraph(bytes: Uint8Array): Network {
  const { linears, norms, epsilon } = partsOf(bytes);
  const length = linears.length / LINEARS_PER_LAYER;
  const normsPerLayer = (norms.length - 1) / length;
  const layers = Array.from({ length }, () => {
    const [query, key, value, attentionOut, gate, up, feedForwardOut] = linears.splice(0, LINEARS_PER_LAYER);
    const [attentionNorm, ...others] = norms.splice(0, normsPerLayer);
    return {
      attentionNorm,
      attentionIn: [query, key, value],
      headNorms: others.length > 1 ? others.slice(0, 2) : undefined,
      attentionOut,
      feedForwardNorm: others.at(-1)!,
      feedForwardIn: [gate, up],
      feedForwardOut,
    };
  });
  return { epsilon, layers, finalNorm: norms[0] };
}

export const vocabularyOfGraph = (bytes: Uint8Array): Linear[] => partsOf(bytes).linears;

function partsOf(bytes: Uint8Array): { linears: Linear[]; norms: Stored[]; epsilon: number } {
  const { initializer, node: nodes } = fromBinary(ModelProtoSchema, bytes).graph!;
  const stored = new Map(
    initializer
      .filter(({ externalData }) => externalData.length > 0)
      .map((tensor) => [tensor.name, placeOf(tensor)]),
  );
  const [linears, norms]: [Linear[], Stored[]] = [[], []];
  let [epsilon, rotation] = [0, 1];
  for (const { opType, input, attribute } of nodes) {
    const [tensor, product] = [stored.get(input[1]), PRODUCTS[opType]];
    if (input[1]?.startsWith("rotation_")) rotation = Number(input[1].slice("rotation_".length));
    if (!tensor) continue;
    if (product) {
      const [[precision, scalesAt], [first, second]] = [product, tensor.dims];
      linears.push({
        precision,
        rows: precision === "int8" ? second : first,
        columns: { fp32: second, int8: first, int4: (2 * tensor.length) / first }[precision],
        rotation: precision === "fp32" ? 1 : rotation,
        weights: tensor,
        scales: scalesAt ? stored.get(input[scalesAt]) : undefined,
      });
    } else if (opType === "Add") {
      linears.at(-1)!.bias = tensor;
    } else {
      norms.push(tensor);
      epsilon = attribute[0].f;
    }
  }
  return { linears, norms, epsilon };
}

function placeOf({ dataType, dims, externalData }: TensorProto): Stored {
  const { location, offset, length } = Object.fromEntries(externalData.map(({ key, value }) => [key, value]));
  return {
    type: (["float32", "int8", "uint8"] as const).find((type) => ELEMENT_TYPES[type] === dataType)!,
    dims: dims.map(Number),
    file: location,
    offset: Number(offset),
    length: Number(length),
  };
}
