import { z } from "zod";
import { Refusal, RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import { excerpt } from "../../support/words";
import { retryAfterMs } from "../complaint";
import { HttpError, requestJson, type Server } from "../http";
import { refusalIn } from "../refusals";
import type { ChatMessage } from "../types";
import type { TokenOdds } from "./dialect";

export const tokenOdds = z.array(
  z.object({
    top_logprobs: z.array(z.object({ token: z.string(), logprob: z.number().nullable() })).nullish(),
  }),
);

export function firstTokenOdds(tokens: z.infer<typeof tokenOdds> | null | undefined): TokenOdds[] {
  return (tokens?.[0]?.top_logprobs ?? []).map(({ token, logprob }) => ({
    token,
    logprob: logprob ?? -Infinity,
  }));
}

const failure = z.object({
  error: z.union([
    z.string().transform((message) => ({ message, code: undefined, type: undefined })),
    z.object({ message: z.string(), code: z.unknown().optional(), type: z.unknown().optional() }),
  ]),
});

/** A failure that came inside a reply, and that may pass. It has the status that it would have had outside one. */
export class StreamFailure extends HttpError {}

function statusOf({ message, code, type }: z.infer<typeof failure>["error"]): number {
  if (Number(code) >= 400 && Number(code) < 600) return Number(code);
  const words = `${code} ${type} ${message}`;
  if (/rate.?limit|too many requests|resource.?exhausted/i.test(words)) return 429;
  return /overload|(?:server|service).{0,4}(?:busy|unavailable)|at capacity/i.test(words) ? 529 : 400;
}

/** One JSON message of a reply. Servers report a failure in mid-stream as such a message, under status 200. */
export function parseMessage<T>(text: string, schema: z.ZodType<T>, server: Server): T {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    json = undefined;
  }
  const failed = failure.safeParse(json);
  if (failed.success) {
    const { error } = failed.data;
    const message = `${server.url} failed: ${excerpt(error.message, 300)}`;
    const passing = new StreamFailure(
      message,
      statusOf(error),
      `${error.message} ${error.code ?? ""}`,
      retryAfterMs(null, error.message),
    );
    // A rate limit speaks of tokens and sizes too.
    const refusal = passing.status === 429 ? null : refusalIn(error.message, message);
    throw refusal ?? (passing.transient ? passing : new RunError(message));
  }
  const parsed = schema.safeParse(json);
  if (parsed.success) return parsed.data;
  throw new RunError(`${server.url} sent something that is not a chat reply: ${excerpt(text, 200)}`);
}

/** Only a reason that is known to mean so counts as a whole reply: DeepSeek, for one, ends a broken one with a reason of its own. */
export function finishOf(reason: string, { url }: Server): "end" | "length" {
  if (/^(?:stop|eos|end|complete|finish|normal|tool_calls|function_call)/i.test(reason)) return "end";
  if (/length|max_tokens|context_window/i.test(reason)) return "length";
  if (/filter|refus|safety|recitation|prohibited|sensitive/i.test(reason))
    throw new Refusal(`${url} would not finish this reply (${excerpt(reason, 80)}).`);
  throw new HttpError(`The reply from ${url} broke off before its end (${excerpt(reason, 80)}).`, null);
}

/** For a model that knows no system turn: its text opens the user's. */
export function withoutSystemTurn(messages: ChatMessage[]): ChatMessage[] {
  const [first, second, ...rest] = messages;
  const joins = first.role === "system" && second?.role === "user";
  const turns = joins ? [{ ...second, content: `${first.content}\n\n${second.content}` }, ...rest] : messages;
  return turns.map((turn) => (turn.role === "system" ? { ...turn, role: "user" } : turn));
}

/** Asks at a route that only some servers have; null if this one has not. */
export async function probe<T>(
  server: Server,
  path: string,
  body: unknown,
  schema: z.ZodType<T>,
  job: Job,
): Promise<T | null> {
  try {
    return (
      schema.safeParse(await requestJson(server, path, body, job, { timeoutMs: 15_000, retries: 0 })).data ??
      null
    );
  } catch (error) {
    if (error instanceof RunError) return null;
    throw error;
  }
}
