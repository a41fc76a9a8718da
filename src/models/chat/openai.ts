import { z } from "zod";
import { RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import { HttpError, requestJson, type RequestOptions, requestStream, type Server } from "../http";
import { namesOf, type ServedModel } from "../server";
import { apiPath } from "../server-url";
import type { ChatMessage, ChatPrompt } from "../types";
import { COUNTING, leavesOpen } from "./continuing";
import { type Dialect, TOP_TOKENS } from "./dialect";
import { readEvents } from "./openai-events";
import { Quirks } from "./quirks";
import { firstTokenOdds, probe, tokenOdds, withoutSystemTurn } from "./wire";

/** Some of OpenAI's models report a reply that ran out of tokens as a bad request. */
const OUT_OF_TOKENS = /(?:max_tokens|output limit) was reached/i;

const odds = z.object({
  choices: z.array(z.object({ logprobs: z.object({ content: tokenOdds.nullish() }).nullish() })),
});
const llamaProps = z.object({
  modalities: z.object({ vision: z.boolean() }).optional(),
  default_generation_settings: z.object({ n_ctx: z.number().optional() }).optional(),
});

/** The OpenAI chat route, with what vLLM and llama.cpp add to it. `others` are listed by a server that does not list this model. */
export async function openAiDialect(
  server: Server,
  model: ServedModel,
  kind: "vLLM" | "llama.cpp" | "other",
  job: Job,
  options: RequestOptions,
  others: ServedModel[],
): Promise<Dialect> {
  const route = apiPath(server, "/chat/completions");
  const props = kind === "llama.cpp" ? await probe(server, "/props", undefined, llamaProps, job) : null;
  const window = props?.default_generation_settings?.n_ctx ?? model.max_model_len ?? model.context_length;
  const quirks = new Quirks(model.id, server.parameters);

  function bodyOf(
    { messages, prefill }: ChatPrompt,
    fields: object,
    mayThink = true,
  ): Record<string, unknown> {
    const turns = (quirks.takesSystemTurn ? messages : withoutSystemTurn(messages)).map(wireMessage);
    // llama.cpp refuses a prefill while thinking is on.
    const stopsThinking = kind !== "other" && (!mayThink || (prefill && kind === "llama.cpp"));
    return quirks.fit({
      model: model.id,
      messages: prefill ? [...turns, { role: "assistant", content: prefill }] : turns,
      ...(prefill && kind === "vLLM" && { continue_final_message: true, add_generation_prompt: false }),
      ...(stopsThinking && { chat_template_kwargs: { enable_thinking: false } }),
      ...fields,
    });
  }

  return {
    async continues(job) {
      if (kind !== "llama.cpp") return kind === "vLLM" || null;
      // It does, unless it was started with --no-prefill-assistant.
      const body = bodyOf(COUNTING, { max_tokens: 1 });
      const rendered = await probe(server, "/apply-template", body, z.object({ prompt: z.string() }), job);
      return !rendered || leavesOpen(rendered.prompt);
    },
    seesImages: props?.modalities?.vision ?? true,
    weights: JSON.stringify([model.root, model.meta]),
    contextTokens: typeof window === "number" && window > 0 ? window : undefined,
    async *stream(request, job) {
      const { maxTokens, temperature = 0, topP, seed, jsonSchema } = request;
      const fields = {
        stream: true,
        stream_options: { include_usage: true },
        max_tokens: maxTokens,
        temperature,
        top_p: topP,
        seed,
        response_format: jsonSchema && responseFormat(jsonSchema, kind === "llama.cpp"),
      };
      const fitted = (): Record<string, unknown> => bodyOf(request, fields, request.thinkingBudget !== 0);
      for (;;) {
        const body = fitted();
        try {
          return yield* readEvents(requestStream(server, route, body, job, options), server);
        } catch (error) {
          if (error instanceof HttpError && error.status === 400 && OUT_OF_TOKENS.test(error.detail))
            return yield { finish: "length" };
          quirks.learn(error, body, job);
          const isRefused = error instanceof HttpError && error.status !== null;
          if (isRefused && JSON.stringify(fitted()) !== JSON.stringify(body)) continue;
          const isUnknown =
            isRefused && others.length > 0 && (error.status === 404 || error.detail.includes(model.id));
          throw isUnknown && /not (?:found|exist|a valid)|unknown|^$/i.test(error.detail)
            ? new RunError(`${error.message.replace(/\.?$/, ".")} It lists: ${namesOf(others)}.`)
            : error;
        }
      }
    },
    async nextTokens(prompt, job) {
      const body = {
        ...bodyOf(prompt, { temperature: 0, max_tokens: 1 }),
        max_tokens: 1,
        logprobs: true,
        top_logprobs: TOP_TOKENS,
      };
      const reply = odds.safeParse(await requestJson(server, route, body, job, options));
      return firstTokenOdds(reply.data?.choices[0]?.logprobs?.content);
    },
  };
}

/** Hosted APIs and some of vLLM's backends refuse a schema that limits lengths. */
function responseFormat(full: object, takesLimits: boolean): object {
  const withoutLimits = (key: string, value: unknown): unknown =>
    /^max(?:Length|Items)$/.test(key) ? undefined : value;
  const schema: unknown = takesLimits ? full : JSON.parse(JSON.stringify(full, withoutLimits));
  return { type: "json_schema", json_schema: { name: "reply", strict: true, schema } };
}

function wireMessage({ role, content, images }: ChatMessage): object {
  if (!images?.length) return { role, content };
  const pictures = images.map((url) => ({ type: "image_url", image_url: { url } }));
  return { role, content: [...pictures, { type: "text", text: content }] };
}
