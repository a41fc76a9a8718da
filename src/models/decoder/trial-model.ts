import { rm, temporaryFolder, writeFile } from "../../support/disk";
import { seededRandom } from "../../support/random";
import { within, type WritablePath } from "../../support/writable-path";
import type { Architecture } from "../checkpoint/architecture";
import { ropeOf } from "../checkpoint/rope";
import { type TensorPlace, valueCount } from "../checkpoint/tensor";
import { Weights } from "../checkpoint/weights";
import { ModelWriter } from "../import/model-writer";
import { EMBEDDINGS, writeDecoder } from "../import/write-decoder";
import type { Precision } from "../types";
import type { ImportedModel } from "./imported-backend";
import { readNetwork } from "./read-network";

/** Tiny, but with a real model's head size and whole int4 blocks, so that it takes the same kernels. */
const shapeWith = (headSize: number): Architecture => ({
  modelType: "qwen3",
  className: "",
  layers: 2,
  hiddenSize: 128,
  innerSize: 256,
  heads: 2,
  kvHeads: 1,
  headSize,
  epsilon: 1e-6,
  hasHeadNorms: true,
  tiedEmbeddings: true,
  contextLength: 512,
  rope: ropeOf({ rope_theta: 1e6, max_position_embeddings: 512 }, headSize),
});
export const TRIAL_VOCABULARY = 64;

/** Lends `work` a generated model, converted as any checkpoint is. It means nothing; it only has answers to compare. */
export async function withTrialModel<T>(
  precision: Precision,
  headSize: number,
  work: (model: ImportedModel) => Promise<T>,
): Promise<T> {
  const folder = await temporaryFolder("misstep-trial-");
  try {
    const shape = shapeWith(headSize);
    const spec = await writeDecoder(shape, {
      weights: await generateWeights(shape, within(folder, "checkpoint")),
      writer: new ModelWriter(folder),
      group: "weights",
      precision,
      rotation: 32,
      job: {},
      onValues: () => undefined,
    });
    return await work({ folder, spec, network: await readNetwork(folder) });
  } finally {
    await rm(folder, { recursive: true, force: true }).catch(() => undefined);
  }
}

async function generateWeights(architecture: Architecture, path: WritablePath): Promise<Weights> {
  const { layers, hiddenSize: hidden, innerSize: inner, heads, headSize } = architecture;
  const layer = {
    input_layernorm: [hidden],
    "self_attn.q_proj": [heads * headSize, hidden],
    "self_attn.k_proj": [headSize, hidden],
    "self_attn.v_proj": [headSize, hidden],
    "self_attn.q_norm": [headSize],
    "self_attn.k_norm": [headSize],
    "self_attn.o_proj": [hidden, heads * headSize],
    post_attention_layernorm: [hidden],
    "mlp.gate_proj": [inner, hidden],
    "mlp.up_proj": [inner, hidden],
    "mlp.down_proj": [hidden, inner],
  };
  const shapes: Record<string, number[]> = {
    [EMBEDDINGS]: [TRIAL_VOCABULARY, hidden],
    "norm.weight": [hidden],
  };
  for (let index = 0; index < layers; index++) {
    for (const [name, shape] of Object.entries(layer)) shapes[`layers.${index}.${name}.weight`] = shape;
  }
  const [random, places, contents] = [seededRandom(0), new Map<string, TensorPlace>(), [] as Float32Array[]];
  let offset = 0;
  for (const [name, shape] of Object.entries(shapes)) {
    const draw =
      shape.length === 1 ? () => 0.75 + random() : () => (random() - 0.5) * Math.sqrt(12 / shape[1]);
    contents.push(new Float32Array(valueCount(shape)).map(draw));
    places.set(name, { path, offset, type: "float32", shape });
    offset += 4 * valueCount(shape);
  }
  await writeFile(path, contents);
  return new Weights("The trial model", places);
}
