// The files of an imported model. Every one that belongs to the head starts with HEAD_GROUP.

/** Where each of the decoder's tensors lies. Its graph is made from this, for the device at hand. */
export const NETWORK_FILE = "network.json";
export const HEAD_GROUP = "head";
/** A PRM's head. */
export const HEAD_GRAPH = "head.onnx";
/** Where the tensors of a language model's head lie. */
export const VOCABULARY_FILE = "head.json";

export const embeddingsFile = (index: number): string => `embeddings-${index}.bin`;

/** For int8 weights in the order that GPU kernels read. It is made when first needed (see gpu-weights.ts). */
export const GPU_FOLDER = ".gpu";
