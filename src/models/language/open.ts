import { InputError } from "../../support/errors";
import type { Job } from "../../support/job";
import { Decoder } from "../decoder/decoder";
import { GgufModel } from "../gguf/gguf-model";
import { resolveModel } from "../store";
import { Tokenizer } from "../text/tokenizer";
import type { LanguageModel, ModelRequest } from "../types";
import { Sight } from "../vision/sight";
import { LocalLanguageModel } from "./local-model";

export async function openLocalLanguageModel(request: ModelRequest, job: Job): Promise<LanguageModel> {
  const { folder, manifest } = await resolveModel(request.model);
  if (manifest.kind === "gguf") return GgufModel.open({ folder, manifest }, request.device ?? "auto", job);
  if (manifest.kind !== "language") {
    throw new InputError(
      `${manifest.name} is a PRM: it scores steps but cannot write. Name a language model, or a server's URL.`,
    );
  }
  const tokenizer = await Tokenizer.load(folder);
  if (!tokenizer.settings.chat_template) {
    job.onNotice?.(
      `${manifest.name} has no chat template, so ChatML stands in. A base model may not follow instructions.`,
    );
  }
  const decoder = await Decoder.open({ folder, manifest }, "logits", request.device, job);
  const sight = await Sight.open({ folder, manifest }, decoder.info, request.device);
  return new LocalLanguageModel(decoder, tokenizer, manifest, sight);
}
