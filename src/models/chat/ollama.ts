import { z } from "zod";
import type { Job } from "../../support/job";
import { sum } from "../../support/numbers";
import { requestJson, type RequestOptions, requestStream, type Server } from "../http";
import { TooLong } from "../refusals";
import type { ServedModel } from "../server";
import type { ChatMessage, ChatPrompt } from "../types";
import { COUNTING, leavesOpen } from "./continuing";
import { type Delta, type Dialect, TOP_TOKENS } from "./dialect";
import { finishOf, firstTokenOdds, parseMessage, probe, tokenOdds } from "./wire";

const ROUTE = "/api/chat";
/** The first release that can be told to refuse a long prompt. */
const HONOURS_TRUNCATE = "0.12.6";
const SMALLEST_WINDOW = 8192;
const TOKENS_PER_IMAGE = 2048;
const TOKENS_PER_TURN = 64;
/** A model's own penalties would make each "correct" in a verdict less likely than the one before. */
const NO_PENALTIES = { repeat_penalty: 1, presence_penalty: 0, frequency_penalty: 0 };

const shown = z.object({
  capabilities: z.array(z.string()).optional(),
  model_info: z.record(z.string(), z.unknown()).optional(),
  renderer: z.string().optional(),
  modelfile: z.string().optional(),
  remote_host: z.string().optional(),
});
const chunk = z.object({
  message: z.object({ content: z.string().optional(), thinking: z.string().optional() }).optional(),
  done: z.boolean(),
  done_reason: z.string().optional(),
  prompt_eval_count: z.number().optional(),
  eval_count: z.number().optional(),
});
const trial = z.object({
  _debug_info: z.object({ rendered_template: z.string() }).optional(),
  message: z.object({ content: z.string() }).optional(),
});

/** Ollama's own route. Its OpenAI route cannot set the window, and drops the start of a long prompt without a word. */
export async function ollamaDialect(
  server: Server,
  model: ServedModel,
  version: string,
  job: Job,
  options: RequestOptions,
): Promise<Dialect> {
  const facts = await probe(server, "/api/show", { model: model.id }, shown, job);
  if (facts?.remote_host)
    job.onNotice?.(
      `Ollama runs ${model.id} at ${facts.remote_host}, so the text leaves this machine and counts against your quota.`,
    );
  const stated = Object.entries(facts?.model_info ?? {}).find(([key]) =>
    /^[^.]+\.context_length$/.test(key),
  )?.[1];
  const largestWindow = typeof stated === "number" ? stated : Infinity;
  const refusesLongPrompts = version.localeCompare(HONOURS_TRUNCATE, "en", { numeric: true }) >= 0;
  const { options: ownOptions, ...ownFields } = server.parameters ?? {};
  let window = SMALLEST_WINDOW;

  function bodyOf(
    { messages, prefill }: ChatPrompt,
    maxTokens: number,
    sampling: object,
    mayThink = true,
  ): object {
    const turns: ChatMessage[] = prefill ? [...messages, { role: "assistant", content: prefill }] : messages;
    // A token is at least a byte. That bound is needed only where a wrong estimate would go unnoticed.
    const needed = estimateTokens(turns, refusesLongPrompts ? 2 : 1) + maxTokens;
    if (!refusesLongPrompts && needed > largestWindow) {
      throw new TooLong(
        `This prompt and its reply may not fit the window of ${model.id}, and Ollama ${version} would cut the prompt silently. Update Ollama to ${HONOURS_TRUNCATE} or later.`,
      );
    }
    // Every new size reloads the model, so the window only grows, and by doubling.
    while (window < needed) window *= 2;
    return {
      model: model.id,
      messages: turns.map(({ images, ...turn }) => ({
        ...turn,
        images: images?.map((url) => url.split(",")[1]),
      })),
      truncate: false,
      shift: false,
      // Thinking is on unless it is turned off.
      ...((prefill || !mayThink) && { think: false }),
      ...ownFields,
      options: {
        ...NO_PENALTIES,
        ...sampling,
        num_predict: maxTokens,
        num_ctx: Math.min(window, largestWindow),
        ...(ownOptions as object),
      },
    };
  }

  return {
    // It is each model's renderer or template that decides. Gemma 4's, among others, closes the turn.
    async continues(job) {
      const body = { ...bodyOf(COUNTING, 8, { temperature: 0 }), stream: false, _debug_render_only: true };
      const { _debug_info, message } =
        trial.safeParse(await requestJson(server, ROUTE, body, job, options)).data ?? {};
      if (_debug_info) return leavesOpen(_debug_info.rendered_template);
      // A release that cannot show its prompt has answered it.
      const said = message?.content ?? "";
      const hasRenderer = facts?.renderer || /^RENDERER /m.test(facts?.modelfile ?? "");
      return /^\s*5/.test(said) || !(hasRenderer || /\b1, ?2\b/.test(said));
    },
    seesImages: facts?.capabilities?.includes("vision") ?? false,
    weights: String(model.created),
    contextTokens: Number.isFinite(largestWindow) ? largestWindow : undefined,
    stream(request, job) {
      const { maxTokens, temperature = 0, topP, seed } = request;
      const body = {
        ...bodyOf(request, maxTokens, { temperature, top_p: topP, seed }, request.thinkingBudget !== 0),
        stream: true,
        ...(request.jsonSchema && { format: request.jsonSchema }),
      };
      return readLines(requestStream(server, ROUTE, body, job, options), server);
    },
    async nextTokens(prompt, job) {
      const body = {
        ...bodyOf(prompt, 1, { temperature: 0 }),
        stream: false,
        logprobs: true,
        top_logprobs: TOP_TOKENS,
      };
      const reply = z
        .object({ logprobs: tokenOdds })
        .safeParse(await requestJson(server, ROUTE, body, job, options));
      return firstTokenOdds(reply.data?.logprobs);
    },
  };
}

function estimateTokens(turns: ChatMessage[], bytesPerToken: number): number {
  return sum(
    turns.map(
      ({ content, images = [] }) =>
        Buffer.byteLength(content) / bytesPerToken + images.length * TOKENS_PER_IMAGE + TOKENS_PER_TURN,
    ),
  );
}

async function* readLines(pieces: AsyncGenerator<string>, server: Server): AsyncGenerator<Delta> {
  let pending = "";
  for await (const piece of pieces) {
    const lines = (pending + piece).split("\n");
    pending = lines.pop()!;
    for (const line of lines) if (line.trim()) yield deltaOf(line, server);
  }
  if (pending.endsWith("}")) yield deltaOf(pending, server);
}

function deltaOf(line: string, server: Server): Delta {
  const {
    message,
    done,
    done_reason,
    prompt_eval_count: input,
    eval_count: output,
  } = parseMessage(line, chunk, server);
  return {
    thinking: message?.thinking,
    text: message?.content,
    ...(done && { finish: finishOf(done_reason ?? "stop", server) }),
    ...(output !== undefined && { tokens: { input: input ?? 0, output } }),
  };
}
