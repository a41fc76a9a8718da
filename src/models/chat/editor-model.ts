import { InputError } from "../../support/errors";
import { fingerprint } from "../../support/hash";
import type { Job } from "../../support/job";
import type { LanguageModel } from "../types";
import type { Dialect } from "./dialect";
import { DialectModel } from "./dialect-model";
import { editorLink } from "./editor-link";
import { withoutSystemTurn } from "./wire";

const USUAL_REPLY_TOKENS = 4096;

export async function openEditorModel(model: string, job: Job): Promise<LanguageModel> {
  const editor = editorLink();
  if (!editor)
    throw new InputError(
      `${model} is one of VS Code's own models, so it works only in the editor. Name a server's URL here.`,
    );
  const { name, version, maxInputTokens } = await editor.describe(model, job);
  // No limit on the reply is sent: the stream would not say that it was cut off.
  const dialect: Dialect = {
    continues: async () => null,
    seesImages: false,
    weights: version,
    // Its limit is on the prompt alone, and a window holds the reply too.
    contextTokens: maxInputTokens + Math.min(maxInputTokens, USUAL_REPLY_TOKENS) || undefined,
    stream: ({ messages, temperature }, job) =>
      editor.chat({ model, messages: withoutSystemTurn(messages), temperature }, job),
    nextTokens: async () => [],
  };
  return new DialectModel(dialect, { name, revision: fingerprint(model, version) }, name);
}
