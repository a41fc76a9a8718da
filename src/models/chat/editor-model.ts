import { InputError } from "../../support/errors";
import { fingerprint } from "../../support/hash";
import type { Job } from "../../support/job";
import type { GenerateRequest, LanguageModel } from "../types";
import type { Delta, Dialect } from "./dialect";
import { DialectModel } from "./dialect-model";
import { withoutSystemTurn } from "./wire";

export interface EditorModelFacts {
  name: string;
  version: string;
  maxInputTokens: number;
}

export type EditorChat = Pick<GenerateRequest, "messages" | "temperature"> & { model: string };

/** The way to the models of `vscode.lm`, which exist only in the extension host. */
export interface EditorLink {
  describe(model: string, job: Job): Promise<EditorModelFacts>;
  chat(request: EditorChat, job: Job): AsyncGenerator<Delta>;
}

let link: EditorLink | undefined;

export function useEditorLink(given: EditorLink): void {
  link = given;
}

export async function openEditorModel(model: string, job: Job): Promise<LanguageModel> {
  const editor = link;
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
    contextTokens: maxInputTokens || undefined,
    stream: ({ messages, temperature }, job) =>
      editor.chat({ model, messages: withoutSystemTurn(messages), temperature }, job),
    nextTokens: async () => [],
  };
  return new DialectModel(dialect, { name, revision: fingerprint(model, version) }, name);
}
