import { fingerprint } from "../../support/hash";
import type { Job } from "../../support/job";
import { HttpError, type RequestOptions, type Server } from "../http";
import { asRefusal } from "../refusals";
import { servedModel } from "../server";
import type { ChatPrompt, GenerateRequest, Generation, LanguageModel } from "../types";
import { optionProbabilities } from "./choose";
import type { Delta, Dialect } from "./dialect";
import { identifyServer } from "./identify";
import { ollamaDialect } from "./ollama";
import { openAiDialect } from "./openai";
import { collectReply } from "./reply-stream";

const TRIES_OF_A_BROKEN_STREAM = 3;

export async function openServerModel(
  server: Server,
  job: Job,
  options: RequestOptions = {},
): Promise<LanguageModel> {
  const model = await servedModel(server, job);
  const identity = await identifyServer(server, model, job);
  const dialect =
    identity.kind === "Ollama"
      ? await ollamaDialect(server, model, identity.version, job, options)
      : await openAiDialect(server, model, identity.kind, job, options);
  return {
    info: {
      // llama.cpp names a model by its file's whole path.
      name: /\.gguf$/i.test(model.id) ? model.id.split(/[\\/]/).at(-1)! : model.id,
      revision: fingerprint(server.url, model.id, dialect.weights),
      device: "server",
      seesImages: dialect.seesImages,
    },
    generate: (request, job) => generate(dialect, server, request, job),
    choose: (prompt, choices, job) => choose(dialect, prompt, choices, job),
    dispose: async () => {},
  };
}

async function generate(
  dialect: Dialect,
  server: Server,
  request: GenerateRequest,
  job: Job,
): Promise<Generation> {
  const sent = dialect.continues ? request : { ...request, ...withPrefillAsRequest(request) };
  for (let tries = 1; ; tries++) {
    let hasBegun = false;
    async function* deltas(): AsyncGenerator<Delta> {
      for await (const delta of dialect.stream(sent, job)) {
        hasBegun = true;
        yield delta;
      }
    }
    try {
      const generation = await collectReply(deltas(), request);
      if (generation) return generation;
      const hint = hasBegun ? "" : " Some servers do so when the prompt does not fit their context.";
      throw new HttpError(`The reply from ${server.url} broke off before its end.${hint}`, null);
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      // Failures before the first piece were retried already, and what a reader has seen cannot be taken back.
      if (!hasBegun || request.onText || tries === TRIES_OF_A_BROKEN_STREAM)
        throw asRefusal(
          error,
          request.messages.some(({ images }) => images?.length),
        );
    }
  }
}

/** For a server that would take a prefill for a finished turn. */
function withPrefillAsRequest({ messages, prefill }: ChatPrompt): ChatPrompt {
  if (!prefill) return { messages };
  const last = messages[messages.length - 1];
  const content = `${last.content}\n\nYour reply so far is below. Go on from its end, and write only what comes next.\n\n${prefill}`;
  return { messages: [...messages.slice(0, -1), { ...last, content }], prefill: undefined };
}

async function choose(
  dialect: Dialect,
  prompt: ChatPrompt,
  options: string[],
  job: Job,
): Promise<number[] | null> {
  // After a turn that the server took for finished, the next token would say nothing about the options.
  if (!dialect.continues && prompt.prefill) return null;
  try {
    return await optionProbabilities(options, (written) =>
      dialect.nextTokens({ ...prompt, prefill: (prompt.prefill ?? "") + written }, job),
    );
  } catch (error) {
    // It gives no probabilities, its template cannot continue this prefill, or the window is full.
    if (error instanceof HttpError && error.status !== null && error.status !== 429) return null;
    throw error;
  }
}
