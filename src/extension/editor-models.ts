import * as vscode from "vscode";
import type { Delta } from "../models/chat/dialect";
import type { EditorChat, EditorLink } from "../models/chat/editor-link";
import { EDITOR_PREFIX } from "../models/names";
import { refusalIn, TooLong } from "../models/refusals";
import { causeOf, Refusal, RunError } from "../support/errors";
import type { Job } from "../support/job";
import { sum } from "../support/numbers";
import { count } from "../support/words";

const JUSTIFICATION = "Misstep sends it the problem and the steps that you ask about.";

/** These list Copilot's models again for its agent sessions, and answer an extension's request with nothing. */
const SILENT_VENDORS = ["copilotcli", "claude-code"];

export const idOf = ({ vendor, id }: vscode.LanguageModelChat): string => `${EDITOR_PREFIX}${vendor}/${id}`;

/** The models that the user has in VS Code, from any vendor that answers. An editor without the API has none. */
export async function listEditorModels(): Promise<vscode.LanguageModelChat[]> {
  try {
    return (await vscode.lm.selectChatModels()).filter(({ vendor }) => !SILENT_VENDORS.includes(vendor));
  } catch {
    return [];
  }
}

/** Models come and go as the user signs in and out, so none is kept. */
async function modelWithId(id: string): Promise<vscode.LanguageModelChat> {
  const vendor = id.slice(EDITOR_PREFIX.length).split("/")[0];
  if (SILENT_VENDORS.includes(vendor))
    throw new RunError(
      `The models of "${vendor}" do not answer extensions. Run Misstep: Set Up a Judge, and choose the same model from "copilot".`,
    );
  const model = (await vscode.lm.selectChatModels({ vendor })).find((each) => idOf(each) === id);
  if (model) return model;
  throw new RunError(
    `VS Code has no model ${id.slice(EDITOR_PREFIX.length)} now. Sign in to its provider, or run Misstep: Set Up a Judge.`,
  );
}

export const editorModels: EditorLink = {
  async describe(id) {
    const { name, version, maxInputTokens } = await modelWithId(id);
    return { name, version, maxInputTokens };
  },
  chat,
};

async function* chat(
  { model: id, messages, temperature }: EditorChat,
  { signal }: Job,
): AsyncGenerator<Delta> {
  const model = await modelWithId(id);
  const turns = messages.map(({ role, content }) =>
    role === "assistant"
      ? vscode.LanguageModelChatMessage.Assistant(content)
      : vscode.LanguageModelChatMessage.User(content),
  );
  const cancellation = new vscode.CancellationTokenSource();
  const { token } = cancellation;
  signal?.addEventListener("abort", () => cancellation.cancel());
  let reply = "";
  try {
    const tokensOf = (text: string): Thenable<number> => model.countTokens(text, token);
    const input = sum(await Promise.all(messages.map(({ content }) => tokensOf(content))));
    // Some providers would drop the start of a long prompt without a word.
    if (model.maxInputTokens > 0 && input > model.maxInputTokens)
      throw new TooLong(
        `The prompt has ${count(input, "token")}, and ${model.name} takes ${count(model.maxInputTokens, "token")}.`,
      );
    signal?.throwIfAborted();
    const options = { justification: JUSTIFICATION, modelOptions: temperature ? { temperature } : {} };
    for await (const text of (await model.sendRequest(turns, options, token)).text) {
      reply += text;
      yield { text };
    }
    // A provider ends its stream in good order when it is cancelled.
    signal?.throwIfAborted();
    if (!reply.trim()) throw new RunError(`${model.name} gave an empty reply.`);
    yield { finish: "end", tokens: { input, output: await tokensOf(reply) } };
  } catch (error) {
    // Copilot's way of saying that the reply ran out of tokens.
    if (/^Response too long/i.test(causeOf(error))) yield { finish: "length" };
    else throw explained(error, model.name);
  } finally {
    cancellation.dispose();
  }
}

function explained(error: unknown, model: string): Error {
  if (error instanceof RunError) return error;
  const { name, code } = error as vscode.LanguageModelError;
  const words = causeOf(error).replace(/\.?$/, ".");
  if (code === "NoPermissions" || /cannot be used by/.test(words))
    return new RunError(
      `Misstep was not allowed to use ${model}. Ask again and allow it, or choose another judge.`,
    );
  if (code === "Blocked" || /quota|rate.?limit/i.test(name + words))
    return new RunError(`${model} takes no more requests for now: ${words} Wait, or choose another judge.`);
  const message = `${model} failed: ${words}`;
  if (refusalIn(words, message) instanceof TooLong) return new TooLong(message);
  return /filter/i.test(words) ? new Refusal(message) : new RunError(message);
}
