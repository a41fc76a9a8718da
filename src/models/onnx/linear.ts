import { GPU_FOLDER } from "../decoder/files";
import type { ExternalTensor, Graph } from "./graph";
import { rotationMatrix } from "./hadamard";
import type { Linear } from "./network";

/** The fastest operators differ between the CPU and GPUs, and DirectML needs more spelled out than the others. */
export type Target = "cpu" | "gpu" | "dml";

export const TARGETS = { cpu: "cpu", webgpu: "gpu", cuda: "gpu", dml: "dml" } as const;

/** The largest buffer that every WebGPU device must accept. */
export const GPU_BUFFER_BYTES = 2 ** 27;

/** How many int8 weights share a scale in a GPU kernel. */
export const GPU_BLOCK = 32;

export function reshape(graph: Graph, value: string, shape: number[]): string {
  return graph.node("Reshape", [value, graph.integers(shape)]);
}

export const flip = (graph: Graph, matrices: string): string =>
  graph.node("Transpose", [matrices], { perm: [0, 2, 1] });

export const scalar = (graph: Graph, value: number): string => graph.floats([value], [], `number_${value}`);

/** Applies layers of one width and precision to the same [tokens, columns] input, which is prepared only once. */
export function project(graph: Graph, target: Target, input: string, layers: Linear[]): string[] {
  const [{ precision, columns, rotation }] = layers;
  const rotated = rotation > 1 ? rotate(graph, input, [-1, columns], rotation) : input;
  let multiply: (layer: Linear) => string;
  if (precision === "fp32") {
    multiply = ({ weights }) => graph.node("Gemm", [rotated, graph.external(weights)], { transB: 1 });
  } else if (precision === "int8" && target === "cpu") {
    multiply = integerProduct(graph, rotated);
  } else {
    multiply = (layer) => blockProduct(graph, target, rotated, layer);
  }
  return layers.map((layer) => {
    const parts = (target === "cpu" ? [layer] : inParts(layer)).map(multiply);
    const product = parts.length > 1 ? graph.node("Concat", parts, { axis: 1 }) : parts[0];
    return layer.bias ? graph.node("Add", [product, graph.external(layer.bias)]) : product;
  });
}

/** Cuts a matrix between rows, which lie one after another as GPUs read them, so that each part fits a buffer. */
function inParts(layer: Linear): Linear[] {
  const { rows, weights, scales } = layer;
  if (weights.length <= GPU_BUFFER_BYTES) return [layer];
  const step = Math.floor((rows * GPU_BUFFER_BYTES) / weights.length / 64) * 64;
  return Array.from({ length: Math.ceil(rows / step) }, (_, index) => {
    const kept = Math.min(step, rows - index * step);
    const part = (whole: ExternalTensor): ExternalTensor => ({
      ...whole,
      dims: whole.dims.with(0, kept),
      offset: whole.offset + (whole.length / rows) * index * step,
      length: (whole.length / rows) * kept,
    });
    return { ...layer, rows: kept, weights: part(weights), scales: scales && part(scales) };
  });
}

/** Turns each block of `size` values, and gives the result in `shape`. The rotation is its own inverse. */
export function rotate(graph: Graph, input: string, shape: number[], size: number): string {
  const matrix = graph.floats(rotationMatrix(size), [size, size], `rotation_${size}`);
  return reshape(graph, graph.node("MatMul", [reshape(graph, input, [-1, size]), matrix]), shape);
}

/** Each row gets its own scale, `step` times `largest`, so a token's result does not depend on the others in its chunk. */
export function quantiseRows(
  graph: Graph,
  input: string,
): Record<"codes" | "step" | "zero" | "largest", string> {
  const largest = graph.node("ReduceMax", [graph.node("Abs", [input]), graph.integers([-1])]);
  const step = graph.floats([1 / 127], [], "byte_step");
  const zero = graph.constant("uint8", Uint8Array.of(128), [], "byte_zero");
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
  const { codes, step, zero, largest } = quantiseRows(graph, input);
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
  const bits = layer.precision === "int8" ? 8 : 4;
  const operands = [input, graph.external(weights), scales];
  if (target === "dml")
    operands.push(zeroPoints(graph, rows * Math.ceil((weights.dims[1] * bits) / 8), bits));
  return graph.node("com.microsoft.MatMulNBits", operands, {
    K: columns,
    N: rows,
    bits,
    block_size: columns / weights.dims[1],
    // 4 lets the CPU multiply in int8; without it each call first turns the weights back into floats.
    accuracy_level: target === "cpu" ? 4 : 0,
  });
}

/** The middle code, which the operator implies, but which DirectML may leave out unless it is given. */
function zeroPoints(graph: Graph, bytes: number, bits: number): string {
  const points = new Uint8Array(bytes).fill(bits === 8 ? 0x80 : 0x88);
  return graph.constant("uint8", points, [bytes], `zero_points_${bits}_${bytes}`);
}
