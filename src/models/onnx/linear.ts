import { GPU_FOLDER } from "../decoder/files";
import type { Precision } from "../types";
import type { ExternalTensor, Graph } from "./graph";
import { rotationMatrix } from "./hadamard";

/** Each model has a graph for the CPU and one for GPUs, whose fastest operators differ. */
export type Target = "cpu" | "gpu";

/** A linear layer whose weights are on disk. */
export interface Linear {
  precision: Precision;
  rows: number;
  columns: number;
  /** The block size by which the weights were rotated, and the input must be; 1 for none. */
  rotation: number;
  /** fp32: [rows, columns]. int8: [columns, rows]. int4: [rows, blocks, bytes]. */
  weights: ExternalTensor;
  scales?: ExternalTensor;
  bias?: ExternalTensor;
}

/** How many int8 weights share a scale in a GPU kernel. */
export const GPU_BLOCK = 32;

export function reshape(graph: Graph, value: string, shape: number[]): string {
  return graph.node("Reshape", [value, graph.integers(shape)]);
}

/** Applies layers of one width and precision to the same [tokens, columns] input, which is prepared only once. */
export function project(graph: Graph, target: Target, input: string, layers: Linear[]): string[] {
  const [{ precision, columns, rotation }] = layers;
  const rotated = rotation > 1 ? rotate(graph, input, columns, rotation) : input;
  let multiply: (layer: Linear) => string;
  if (precision === "fp32") {
    multiply = ({ weights }) => graph.node("Gemm", [rotated, graph.external(weights)], { transB: 1 });
  } else if (precision === "int8" && target === "cpu") {
    multiply = integerProduct(graph, rotated);
  } else {
    multiply = (layer) => blockProduct(graph, target, rotated, layer);
  }
  return layers.map((layer) =>
    layer.bias ? graph.node("Add", [multiply(layer), graph.external(layer.bias)]) : multiply(layer),
  );
}

function rotate(graph: Graph, input: string, columns: number, size: number): string {
  const matrix = graph.floats(rotationMatrix(size), [size, size], `rotation_${size}`);
  return reshape(graph, graph.node("MatMul", [reshape(graph, input, [-1, size]), matrix]), [-1, columns]);
}

/** Each row gets its own scale, `step` times `largest`, so a token's result does not depend on the others in its chunk. */
export function quantiseRows(
  graph: Graph,
  input: string,
  type: "int8" | "uint8",
): Record<"codes" | "step" | "zero" | "largest", string> {
  const largest = graph.node("ReduceMax", [graph.node("Abs", [input]), graph.integers([-1])]);
  const step = graph.floats([1 / 127], [], "byte_step");
  const zero = graph.constant(type, Uint8Array.of(type === "int8" ? 0 : 128), [], `${type}_zero`);
  // A row of zeros divides to NaN, but whatever codes that gives are multiplied by zero again.
  return {
    codes: graph.node("QuantizeLinear", [graph.node("Div", [input, largest]), step, zero]),
    step,
    zero,
    largest,
  };
}

/** On a CPU a plain 8-bit product is about three times as fast as MatMulNBits. */
function integerProduct(graph: Graph, input: string): (layer: Linear) => string {
  const { codes, step, zero, largest } = quantiseRows(graph, input, "uint8");
  return ({ weights, scales }) => {
    // One each: the rewrite that guards against overflow (see devices.ts) fails on a shared one.
    const weightZero = graph.constant("int8", Int8Array.of(0), []);
    const operands = [codes, graph.external(weights), step, graph.external(scales!), zero, weightZero];
    return graph.node("Mul", [graph.node("com.microsoft.MatMulIntegerToFloat", operands), largest]);
  };
}

function blockProduct(graph: Graph, target: Target, input: string, layer: Linear): string {
  const { rows, columns } = layer;
  let { weights } = layer;
  let scales = graph.external(layer.scales!);
  if (layer.precision === "int8") {
    const blocks = columns / GPU_BLOCK;
    weights = {
      ...weights,
      type: "uint8",
      dims: [rows, blocks, GPU_BLOCK],
      file: `${GPU_FOLDER}/${weights.file}`,
    };
    scales = graph.node("Expand", [reshape(graph, scales, [rows, 1]), graph.integers([rows, blocks])]);
  }
  return graph.node("com.microsoft.MatMulNBits", [input, graph.external(weights), scales], {
    K: columns,
    N: rows,
    bits: layer.precision === "int8" ? 8 : 4,
    block_size: columns / weights.dims[1],
    // 4 lets the CPU multiply in int8; without it each call first turns the weights back into floats.
    accuracy_level: target === "cpu" ? 4 : 0,
  });
}
