import { z } from "zod";
import { RunError } from "../../support/errors";
import type { Job } from "../../support/job";
import { excerpt } from "../../support/words";
import { requestJson, type Server } from "../http";
import { refusalIn } from "../refusals";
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
  error: z.union([z.string(), z.object({ message: z.string() }).transform((e) => e.message)]),
});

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
    const message = `${server.url} failed: ${excerpt(failed.data.error, 300)}`;
    throw refusalIn(failed.data.error, message) ?? new RunError(message);
  }
  const parsed = schema.safeParse(json);
  if (parsed.success) return parsed.data;
  throw new RunError(`${server.url} sent something that is not a chat reply: ${excerpt(text, 200)}`);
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
