import { InputError } from "../../support/errors";
import { fingerprint } from "../../support/hash";
import type { Job } from "../../support/job";
import type { WritablePath } from "../../support/writable-path";
import type { Architecture } from "../checkpoint/architecture";
import { type Checkpoint, openWeights } from "../checkpoint/checkpoint";
import { readImageSettings } from "../checkpoint/image-settings";
import { BYTES_PER_VALUE } from "../checkpoint/tensor";
import { readTokenizer } from "../checkpoint/tokenizer-files";
import type { Weights } from "../checkpoint/weights";
import { HEAD_GRAPH } from "../decoder/files";
import { requireSpace } from "../disk-space";
import { FAMILIES } from "../families";
import type { ModelDescription } from "../manifest";
import { scoreHeadGraph } from "../onnx/head-graph";
import type { Precision } from "../types";
import type { VisionSpec } from "../vision/spec";
import type { Conversion } from "./converter";
import { describeRole, type RolePlan } from "./describe-role";
import { ModelWriter } from "./model-writer";
import { EMBEDDINGS, writeDecoder, writeVocabularyHead } from "./write-decoder";
import { deltaNetValues } from "./write-delta-net";
import { TOWER_SIGN, towerValues } from "./write-tower";

const BYTES_PER_WEIGHT: Record<Precision, number> = { fp32: 4, int8: 1, int4: 0.55 };

export interface Plan extends RolePlan {
  name: string;
  precision: Precision;
}

/** Downloads and checks all that it can first; what it gives then writes the model into a folder. */
export async function prepareConversion(
  checkpoint: Checkpoint,
  plan: Plan,
  job: Job,
): Promise<(folder: WritablePath) => Promise<ModelDescription>> {
  const { source, companions, architecture } = checkpoint;
  const { name, family, precision } = plan;
  const { tokenizer, files } = await readTokenizer(companions);
  const weights = await openWeights(checkpoint, (family !== "language" && FAMILIES[family].headFiles) || {});
  const vision = await readVision(checkpoint, weights, plan, job);
  const shape = { ...architecture, tower: vision && architecture.tower };
  const embeddings = weights.place(EMBEDDINGS, [-1, shape.hiddenSize]);
  const vocabularyHead =
    shape.tiedEmbeddings && !weights.has("lm_head.weight") ? EMBEDDINGS : "lm_head.weight";
  if (family === "language" && !weights.has(vocabularyHead)) {
    throw new InputError(
      `${source.name} has no lm_head, so it cannot write text. Import it as the PRM that it is.`,
    );
  }
  const headParts = { weights, tokenizer, hiddenSize: shape.hiddenSize, vocabularyHead };
  const scoreHead = family === "language" ? undefined : await FAMILIES[family].head(headParts);
  const role = await describeRole(checkpoint, plan, tokenizer);
  if (family === "outcome" && !tokenizer.settings.chat_template)
    job.onNotice?.(
      `${name} has no chat template, so ChatML stands in. Its scores may differ from those in its training.`,
    );

  if (family === "qwen-vl" && plan.system === undefined)
    job.onNotice?.(
      `${name} gets Misstep's own system text. For its authors' scores, import it with theirs: --system FILE.`,
    );

  const tableValues = embeddings.shape[0] * shape.hiddenSize;
  const values = layerValues(shape) + (scoreHead ? 0 : tableValues);
  return async (folder) => {
    await requireSpace(
      folder,
      values * BYTES_PER_WEIGHT[precision] + tableValues * BYTES_PER_VALUE[embeddings.type],
    );
    const writer = new ModelWriter(folder);
    let done = 0;
    const onValues = (amount: number): void =>
      job.onProgress?.({
        message: `Converting ${name}`,
        done: (done += amount),
        total: values + tableValues,
      });
    const conversion: Conversion = {
      weights,
      writer,
      group: "weights",
      precision,
      rotation: rotationFor(shape),
      job,
      onValues,
    };
    for (const [file, content] of Object.entries(files)) await writer.append(file, content);
    const decoder = { ...(await writeDecoder(shape, conversion)), vision };
    if (scoreHead) await writer.append(HEAD_GRAPH, scoreHeadGraph(scoreHead, shape.hiddenSize));
    else await writeVocabularyHead(vocabularyHead, shape, conversion);
    const revision = fingerprint(await writer.finish(), JSON.stringify([role, decoder]));
    return { ...role, name, revision, source: source.name, decoder };
  };
}

/** Undefined for a model that will not see. A checkpoint that was tuned on text may have lost its tower. */
async function readVision(
  checkpoint: Checkpoint,
  weights: Weights,
  { family, name }: Plan,
  job: Job,
): Promise<VisionSpec | undefined> {
  const { tower, layers } = checkpoint.architecture;
  const definition = family === "language" ? undefined : FAMILIES[family];
  if (!tower && definition?.needsTower)
    throw new InputError(
      `The family ${family} is for vision models, and ${checkpoint.source.name} is not one.`,
    );
  if (!tower || (definition && !definition.images)) return undefined;
  const settings = (await readImageSettings(checkpoint.companions)) ?? tower.usualImages;
  if (!weights.has(TOWER_SIGN)) {
    if (definition?.needsTower) weights.place(TOWER_SIGN);
    job.onNotice?.(`${name} has no vision tower among its weights, so it will read only text.`);
    return undefined;
  }
  const { patch, merge, marks, taps = [] } = tower;
  if (taps.length >= layers || taps.some((tap) => tap >= tower.layers))
    throw new InputError(
      `config.json of ${checkpoint.base.name} has deepstack_visual_indexes that do not fit its layers.`,
    );
  return { patch, merge, ...settings, marks, taps: taps.length };
}

function layerValues(shape: Architecture): number {
  const { layers, hiddenSize, innerSize, heads, kvHeads, headSize, hasGate, recurrent, tower } = shape;
  const others = recurrent?.indices.length ?? 0;
  return (
    layers * hiddenSize * 3 * innerSize +
    (layers - others) * hiddenSize * ((hasGate ? 3 : 2) * heads + 2 * kvHeads) * headSize +
    (recurrent ? others * deltaNetValues(recurrent, hiddenSize) : 0) +
    (tower ? towerValues(tower, hiddenSize) : 0)
  );
}

/** Wider blocks spread outliers better. At a 32nd of the model's width they cost a few percent of its time. */
function rotationFor({ hiddenSize }: Architecture): number {
  return Math.min(Math.max(2 ** Math.round(Math.log2(hiddenSize / 32)), 32), 128);
}
