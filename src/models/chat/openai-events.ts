import { createParser } from "eventsource-parser";
import { z } from "zod";
import { Refusal } from "../../support/errors";
import { excerpt } from "../../support/words";
import { HttpError, type Server } from "../http";
import { isPing } from "../keep-alive";
import type { Delta } from "./dialect";
import { finishOf, parseMessage } from "./wire";

const text = z.string().nullish();
const words = z.object({ content: text, reasoning: text, reasoning_content: text, refusal: text }).nullish();
const usage = z.object({
  prompt_tokens: z.number(),
  completion_tokens: z.number(),
  total_tokens: z.number().optional(),
});
const completion = z
  .object({
    choices: z.array(z.object({ delta: words, message: words, finish_reason: text })).nullish(),
    usage: usage.nullish().catch(null),
  })
  .refine(({ choices, usage }) => choices ?? usage);

/** The pieces of a chat completion. Its end is held back for the count of tokens, which comes after it. */
export async function* readEvents(pieces: AsyncGenerator<string>, server: Server): AsyncGenerator<Delta> {
  const end: Delta = {};
  let refusal = "";
  try {
    for await (const { data, isWhole } of eventsIn(pieces)) {
      if (data === "[DONE]") {
        end.finish ??= "end";
        break;
      }
      if (isPing(`data: ${data}`)) continue;
      const { choices, usage } = parseMessage(data, completion, server);
      const choice = choices?.at(0);
      const said = choice?.delta ?? choice?.message;
      refusal += said?.refusal ?? "";
      // Gemini counts its thinking only in the total.
      if (usage)
        end.tokens = {
          input: usage.prompt_tokens,
          output: Math.max(usage.completion_tokens, (usage.total_tokens ?? 0) - usage.prompt_tokens),
        };
      yield { thinking: said?.reasoning ?? said?.reasoning_content, text: said?.content };
      if (choice?.finish_reason || isWhole) end.finish = finishOf(choice?.finish_reason ?? "stop", server);
    }
  } catch (error) {
    if (!(end.finish && error instanceof HttpError)) throw error;
  }
  if (refusal) throw new Refusal(`The model at ${server.url} refused: ${excerpt(refusal, 200)}`);
  if (end.finish) yield end;
}

async function* eventsIn(pieces: AsyncGenerator<string>): AsyncGenerator<{ data: string; isWhole?: true }> {
  const events: string[] = [];
  const parser = createParser({
    onEvent: ({ data }) => events.push(data.trim()),
    // llama.cpp has reported failures in a field of its own making.
    onError: ({ field, value }) => field === "error" && events.push(`{"error":${value}}`),
  });
  /** Kept until the first event, for a server that answers all at once. */
  let unstreamed: string | null = "";
  for await (const piece of pieces) {
    parser.feed(piece);
    unstreamed = unstreamed === null || events.length > 0 ? null : unstreamed + piece;
    for (const data of events.splice(0)) if (data) yield { data };
  }
  if (unstreamed && !/^\s*(?:data)?:/.test(unstreamed)) yield { data: unstreamed, isWhole: true };
}
