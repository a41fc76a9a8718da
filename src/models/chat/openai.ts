import { createParser } from "eventsource-parser";
import { z } from "zod";
import { Refusal } from "../../support/errors";
import type { Job } from "../../support/job";
import { requestJson, type RequestOptions, requestStream, type Server } from "../http";
import type { ServedModel } from "../server";
import type { ChatMessage, ChatPrompt } from "../types";
import { type Delta, type Dialect, TOP_TOKENS } from "./dialect";
import { firstTokenOdds, parseMessage, probe, tokenOdds } from "./wire";

const ROUTE = "/v1/chat/completions";

const text = z.string().nullish();
const words = z.object({ content: text, reasoning: text, reasoning_content: text }).nullish();
const completion = z.object({
  choices: z.array(z.object({ delta: words, message: words, finish_reason: text })),
});
const odds = z.object({
  choices: z.array(z.object({ logprobs: z.object({ content: tokenOdds.nullish() }).nullish() })),
});
const llamaProps = z.object({ modalities: z.object({ vision: z.boolean() }) });

/** The OpenAI chat route, with what vLLM and llama.cpp add to it. */
export async function openAiDialect(
  server: Server,
  model: ServedModel,
  kind: "vLLM" | "llama.cpp" | "other",
  job: Job,
  options: RequestOptions,
): Promise<Dialect> {
  const props = kind === "llama.cpp" ? await probe(server, "/props", undefined, llamaProps, job) : null;
  const promptFields = ({ messages, prefill }: ChatPrompt): object => ({
    model: model.id,
    messages: [...messages.map(wireMessage), ...(prefill ? [{ role: "assistant", content: prefill }] : [])],
    ...(prefill && kind === "vLLM" && { continue_final_message: true, add_generation_prompt: false }),
    // llama.cpp refuses a prefill while thinking is on.
    ...(prefill && kind === "llama.cpp" && { chat_template_kwargs: { enable_thinking: false } }),
  });
  return {
    continues: kind !== "other",
    seesImages: props?.modalities.vision ?? true,
    weights: JSON.stringify([model.root, model.meta]),
    stream(request, job) {
      const { maxTokens, temperature = 0, topP, seed } = request;
      const body = {
        ...promptFields(request),
        stream: true,
        max_tokens: maxTokens,
        temperature,
        top_p: topP,
        seed,
      };
      return readEvents(requestStream(server, ROUTE, body, job, options), server);
    },
    async nextTokens(prompt, job) {
      const body = {
        ...promptFields(prompt),
        max_tokens: 1,
        temperature: 0,
        logprobs: true,
        top_logprobs: TOP_TOKENS,
      };
      const reply = odds.safeParse(await requestJson(server, ROUTE, body, job, options));
      return firstTokenOdds(reply.data?.choices[0]?.logprobs?.content);
    },
  };
}

function wireMessage({ role, content, images }: ChatMessage): object {
  if (!images?.length) return { role, content };
  const pictures = images.map((url) => ({ type: "image_url", image_url: { url } }));
  return { role, content: [...pictures, { type: "text", text: content }] };
}

async function* readEvents(pieces: AsyncGenerator<string>, server: Server): AsyncGenerator<Delta> {
  const events: string[] = [];
  const parser = createParser({
    onEvent: ({ data }) => events.push(data),
    // llama.cpp has reported failures in a field of its own making.
    onError: ({ field, value }) => field === "error" && events.push(`{"error":${value}}`),
  });
  /** Kept until the first event, for a server that answers all at once. */
  let unstreamed: string | null = "";
  for await (const piece of pieces) {
    parser.feed(piece);
    unstreamed = unstreamed === null || events.length > 0 ? null : unstreamed + piece;
    for (const event of events.splice(0)) {
      if (event.trim()) yield event.trim() === "[DONE]" ? { finish: "end" } : deltaOf(event, server);
    }
  }
  if (unstreamed && !/^\s*(?:data)?:/.test(unstreamed))
    yield { finish: "end", ...deltaOf(unstreamed, server) };
}

function deltaOf(event: string, server: Server): Delta {
  const choice = parseMessage(event, completion, server).choices.at(0);
  const said = choice?.delta ?? choice?.message;
  const reason = choice?.finish_reason;
  if (reason?.startsWith("content_filter"))
    throw new Refusal(`The content filter of ${server.url} stopped the reply.`);
  return {
    thinking: said?.reasoning ?? said?.reasoning_content,
    text: said?.content,
    ...(reason && { finish: ["length", "abort"].includes(reason) ? "length" : "end" }),
  };
}
