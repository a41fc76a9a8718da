import { z } from "zod";
import { InputError } from "../../support/errors";
import { fingerprint } from "../../support/hash";
import type { Job } from "../../support/job";
import type { Architecture } from "../checkpoint/architecture";
import { type Checkpoint, openWeights } from "../checkpoint/checkpoint";
import { readEndTokens } from "../checkpoint/end-tokens";
import { readOptionalJson, type Source } from "../checkpoint/source";
import { BYTES_PER_VALUE } from "../checkpoint/tensor";
import { readTokenizer } from "../checkpoint/tokenizer-files";
import { HEAD_GRAPHS } from "../decoder/files";
import { requireSpace } from "../disk-space";
import { FAMILIES } from "../families";
import { SEPARATE_HEAD_FILE } from "../families/lora-head";
import { usualSeparator } from "../families/trl";
import type { ModelDescription } from "../manifest";
import { scoreHeadGraph } from "../onnx/head-graph";
import { readTrainedPrompt, TRAINING_NOTE_FILE } from "../trained-prompt";
import type { Family, Precision } from "../types";
import type { Conversion } from "./converter";
import { ModelWriter } from "./model-writer";
import { EMBEDDINGS, writeDecoder, writeVocabularyHead } from "./write-decoder";

const BYTES_PER_WEIGHT: Record<Precision, number> = { fp32: 4, int8: 1, int4: 0.55 };

export interface Plan {
  name: string;
  family: Family;
  precision: Precision;
  separator?: string;
}

/** Downloads and checks all that it can first; what it gives then writes the model into a folder. */
export async function prepareConversion(
  checkpoint: Checkpoint,
  plan: Plan,
  job: Job,
): Promise<(folder: string) => Promise<ModelDescription>> {
  const { source, base, architecture: shape } = checkpoint;
  const { name, family, precision } = plan;
  const { tokenizer, files } = await readTokenizer([source, base]);
  const weights = await openWeights(checkpoint, { prm_head: SEPARATE_HEAD_FILE });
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
  const role =
    family === "language"
      ? {
          kind: "language" as const,
          end_tokens: await readEndTokens(base, tokenizer),
          judge_prompt: await readTrainedPrompt(source),
        }
      : {
          kind: "prm" as const,
          family,
          separator: family === "trl" ? (plan.separator ?? (await readSeparator(source))) : undefined,
          threshold: 0.5,
          rule: "first-below" as const,
        };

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
    const decoder = await writeDecoder(shape, family === "language", conversion);
    if (scoreHead) await writer.append(HEAD_GRAPHS.cpu, scoreHeadGraph(scoreHead, shape.hiddenSize));
    else await writeVocabularyHead(vocabularyHead, shape, conversion);
    const revision = fingerprint(await writer.finish(), JSON.stringify([role, decoder]));
    return { ...role, name, revision, source: source.name, decoder };
  };
}

function layerValues({ layers, hiddenSize, innerSize, heads, kvHeads, headSize }: Architecture): number {
  return layers * hiddenSize * (3 * innerSize + 2 * (heads + kvHeads) * headSize);
}

/** Wider blocks spread outliers better. At a 32nd of the model's width they cost a few percent of its time. */
function rotationFor({ hiddenSize }: Architecture): number {
  return Math.min(Math.max(2 ** Math.round(Math.log2(hiddenSize / 32)), 32), 128);
}

async function readSeparator(source: Source): Promise<string> {
  for (const file of [TRAINING_NOTE_FILE, "config.json"]) {
    const { step_separator } = await readOptionalJson(
      source,
      file,
      z.object({ step_separator: z.string().min(1).optional() }),
    );
    if (step_separator) return step_separator;
  }
  return usualSeparator(source.name);
}
