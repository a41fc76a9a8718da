// The files of an imported model. Every one that belongs to the head starts with HEAD_GROUP.

export const DECODER_GRAPHS = { cpu: "model.onnx", gpu: "model.gpu.onnx" };
export const HEAD_GROUP = "head";
/** A PRM's head is small and has only the first. */
export const HEAD_GRAPHS = { cpu: "head.onnx", gpu: "head.gpu.onnx" };

export const embeddingsFile = (index: number): string => `embeddings-${index}.bin`;

/** For int8 weights in the order that GPU kernels read. It is made when first needed (see gpu-weights.ts). */
export const GPU_FOLDER = ".gpu";
