import { Decoder, type Read } from "../../models/decoder/decoder";
import { LAYOUTS } from "../../models/families";
import type { LayoutSettings } from "../../models/families/family";
import { resolveModel, type StoredModel } from "../../models/store";
import { IMAGES, type PromptTokenizer } from "../../models/text/prompt-tokenizer";
import { Tokenizer } from "../../models/text/tokenizer";
import type { ModelInfo, ModelRequest } from "../../models/types";
import { type Encode, Sight } from "../../models/vision/sight";
import { requireImages } from "../../solution/images";
import type { Solution } from "../../solution/types";
import { InputError } from "../../support/errors";
import type { Job } from "../../support/job";
import { type Pass, passesFor } from "./passes";

type LayoutName = keyof typeof LAYOUTS;

/** A frozen model's view of each step: what a PRM's head reads, and what a new head is trained on. */
export interface StepStates {
  /** `revision` changes whenever the states could, so it can key a cache of them. */
  readonly info: ModelInfo & { seesImages?: boolean };
  readonly size: number;
  /** One per step: the final hidden state where the step ends, or null beyond the context window. */
  read(solution: Solution, job: Job): Promise<(Float32Array | null)[]>;
  dispose(): Promise<void>;
}

/** A run shorter than this would spend its time on reading the weights. */
const LEAST_STAGE = 128;

/** How a model is shown steps: as it was trained, or in paragraphs if it never was. */
export function layoutOf(
  manifest: StoredModel<"prm" | "language">["manifest"],
): LayoutSettings & { family: LayoutName } {
  if (manifest.kind !== "prm" || manifest.family === "outcome") return { family: "plain" };
  return { family: manifest.family, separator: manifest.separator, system: manifest.system };
}

export async function openStepStates(
  request: ModelRequest,
  job: Job,
  family?: LayoutName,
): Promise<StepStates> {
  const { folder, manifest } = await resolveModel(request.model);
  if (manifest.kind === "builtin") throw new InputError(`${manifest.name} has no hidden states.`);
  if (manifest.kind === "gguf")
    throw new InputError(
      `${manifest.name} is a GGUF model, which gives no hidden states. Import its original checkpoint.`,
    );
  const { decoder: spec } = manifest;
  const layout = LAYOUTS[family ?? layoutOf(manifest).family];
  const format = { ...(manifest.kind === "prm" && manifest), layout, contextLength: spec.context_length };
  const tokenizer = await Tokenizer.load(folder);
  const decoder = await Decoder.open({ folder, manifest }, "states", request.device, job);
  const sight =
    layout.images && (await Sight.open({ folder, manifest }, decoder.info, request.device, layout.images));
  const isRecurrent = spec.layout === "misstep" && spec.recurrent !== undefined;

  const statesOf = (
    solution: Solution,
    tokenizer: PromptTokenizer,
    job: Job,
  ): ReturnType<StepStates["read"]> =>
    decoder.use(job, async (read) => {
      const states: Float32Array[][] = [];
      for await (const pass of passesFor(solution, { ...format, tokenizer }, job))
        states.push(await (isRecurrent ? readInStages(read, pass) : read(pass.ids, pass.reads)));
      const reached = states.flat();
      // Copies, since the decoder keeps its own for the next call.
      return solution.steps.map((_, step) => reached[step]?.slice() ?? null);
    });

  return {
    get info() {
      return { ...decoder.info, ...(sight && { seesImages: true }) };
    },
    size: spec.hidden_size,
    async read(solution, job) {
      const urls = sight ? await requireImages(solution, manifest.name) : [];
      if (!sight || urls.length === 0) return statesOf(solution, tokenizer, job);
      return sight.showing([urls], tokenizer, job, (encode) =>
        statesOf(solution, withImages(tokenizer, encode), job),
      );
    },
    async dispose() {
      await Promise.all([decoder.dispose(), sight?.dispose()]);
    },
  };
}

function withImages(tokenizer: Tokenizer, encode: Encode): PromptTokenizer {
  return {
    bos: tokenizer.bos,
    addsBos: tokenizer.addsBos,
    images: IMAGES,
    encode,
    asText: (text) => tokenizer.asText(text),
    renderChat: (messages) => tokenizer.renderChat(messages),
  };
}

/** A recurrent model can go back only to where a run ended, so runs end where steps do, and one before the last step. */
async function readInStages(read: Read, { ids, reads }: Pass): Promise<Float32Array[]> {
  const states: Float32Array[] = [];
  for (const [step, position] of reads.entries()) {
    if (step >= reads.length - 2 || position - (reads[states.length - 1] ?? 0) >= LEAST_STAGE)
      states.push(...(await read(ids, reads.slice(states.length, step + 1))));
  }
  return states;
}
