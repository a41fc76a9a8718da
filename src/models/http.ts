import { setMaxListeners } from "node:events";
import { InputError, RunError } from "../support/errors";
import type { Job } from "../support/job";
import { excerpt, formatDuration } from "../support/words";
import { Backoff, SilenceError } from "./backoff";
import { detailOf, retryAfterMs } from "./complaint";
import { ANTHROPIC, AZURE, hostedService } from "./hosted";
import { HttpError } from "./http-error";
import { showsProgress } from "./keep-alive";
import { networkCause, networkFetch } from "./network/fetch";
import { proxyFor } from "./network/proxy";

export { HttpError };

export interface Server {
  /** Without `/v1` or a closing slash. */
  url: string;
  /** What stands between the URL and OpenAI's routes, if not "/v1". */
  base?: string;
  /** With its "?". It goes with every request. */
  query?: string;
  model?: string;
  /** The user's own fields for every chat request. Null leaves one of Misstep's out. */
  parameters?: Record<string, unknown>;
  apiKey?: string;
}

export interface RequestOptions {
  /** The longest silence to bear, before the reply or within it. */
  timeoutMs?: number;
  /** Further tries after a lost connection, a time-out or a busy server. */
  retries?: number;
}

/** A reply that takes this share of the time-out to begin has probably stood in the server's queue. */
const QUEUED = 1 / 6;

/** A hosted model thinks in silence. A server on a CPU can take minutes too, so MISSTEP_TIMEOUT (in seconds) may allow more. */
function defaultTimeoutMs({ url }: Server): number {
  const seconds = Number(process.env.MISSTEP_TIMEOUT);
  return seconds > 0 ? Math.min(seconds * 1000, 2 ** 31 - 1) : hostedService(url) ? 600_000 : 120_000;
}

/** Runs `attempt` again after transient failures. */
export async function withRetries<T>(attempt: () => Promise<T>, job: Job, retries?: number): Promise<T> {
  const backoff = new Backoff(job, retries);
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      await backoff.after(error);
    }
  }
}

/** POSTs `body` as JSON, or GETs when it is undefined, and parses the reply. */
export async function requestJson(
  server: Server,
  path: string,
  body: unknown,
  job: Job,
  { timeoutMs = defaultTimeoutMs(server), retries }: RequestOptions = {},
): Promise<unknown> {
  const readAll = async (): Promise<string> => {
    let text = "";
    for await (const piece of exchange(server, path, body, job, timeoutMs)) text += piece;
    return text;
  };
  const text = await withRetries(readAll, job, retries);
  try {
    return JSON.parse(text);
  } catch {
    throw new RunError(
      `${server.url}${path} did not answer in JSON: ${excerpt(text, 200) || "the reply was empty"}`,
    );
  }
}

/** The reply's text as it arrives. It is tried again only until the first piece; leaving the loop hangs up. */
export async function* requestStream(
  server: Server,
  path: string,
  body: unknown,
  job: Job,
  { timeoutMs = defaultTimeoutMs(server), retries }: RequestOptions = {},
): AsyncGenerator<string> {
  const start = async (): Promise<[IteratorResult<string>, AsyncGenerator<string>]> => {
    const pieces = exchange(server, path, body, job, timeoutMs);
    return [await pieces.next(), pieces];
  };
  const [first, rest] = await withRetries(start, job, retries);
  try {
    if (!first.done) yield first.value;
    yield* rest;
  } finally {
    await rest.return(undefined);
  }
}

async function* exchange(
  server: Server,
  path: string,
  body: unknown,
  job: Job,
  timeoutMs: number,
): AsyncGenerator<string> {
  job.signal?.throwIfAborted();
  const headers = headersFor(server);
  const connection = new AbortController();
  const hangUp = (): void => connection.abort();
  const silence = setTimeout(hangUp, timeoutMs);
  // Node warns of a leak where many requests listen to one signal.
  if (job.signal) setMaxListeners(0, job.signal);
  job.signal?.addEventListener("abort", hangUp);
  let queuedAt = performance.now() + timeoutMs * QUEUED;
  try {
    const response = await networkFetch(server.url + path + (server.query ?? ""), {
      ...(body !== undefined && { method: "POST", body: JSON.stringify(body) }),
      headers,
      // The user's text goes only to the server that the user named.
      redirect: "manual",
      signal: connection.signal,
    });
    if (!response.ok) throw await failure(server, path, response);
    for await (const piece of response.body?.pipeThrough(new TextDecoderStream()) ?? []) {
      yield piece;
      if (!showsProgress(piece)) continue;
      silence.refresh();
      if (performance.now() > queuedAt) job.onBusy?.();
      queuedAt = Infinity;
    }
  } catch (error) {
    job.signal?.throwIfAborted();
    if (error instanceof HttpError || error instanceof InputError) throw error;
    if (!connection.signal.aborted)
      throw new HttpError(`No answer from ${server.url}: ${networkCause(error, server.url)}.`, null);
    const waited = formatDuration(timeoutMs / 1000);
    throw new SilenceError(
      `No answer from ${server.url}: it timed out after ${waited}. MISSTEP_TIMEOUT sets the seconds allowed.`,
      null,
    );
  } finally {
    clearTimeout(silence);
    job.signal?.removeEventListener("abort", hangUp);
    hangUp();
  }
}

/** All take a bearer token for a chat. Azure's older routes, and Anthropic's list of models, want their own header. */
function headersFor({ url, query, apiKey }: Server): Record<string, string> {
  const plain = { "content-type": "application/json" };
  if (!apiKey) return plain;
  // Checked here because the error that fetch would throw quotes the key.
  if (/[^ -~]/.test(apiKey))
    throw new InputError("The API key holds a character that cannot be sent. Set it again.");
  const service = hostedService(url);
  const isAzure = service === AZURE || /api-version=|\/openai\/deployments\//.test(url + query);
  const isSignInToken = apiKey.startsWith("eyJ");
  return {
    ...plain,
    authorization: `Bearer ${apiKey}`,
    ...(isAzure && !isSignInToken && { "api-key": apiKey }),
    ...((service === ANTHROPIC || apiKey.startsWith("sk-ant-")) && {
      "x-api-key": apiKey,
      "anthropic-version": "2023-06-01",
    }),
  };
}

async function failure(server: Server, path: string, response: Response): Promise<HttpError> {
  const { status, headers } = response;
  const words = detailOf(await response.text());
  const detail = server.apiKey ? words.replaceAll(server.apiKey, "[key]") : words;
  const proxy = server.url.startsWith("http:") ? proxyFor(new URL(server.url)) : undefined;
  let message = `${server.url}${path} answered ${status}${detail && `: ${excerpt(detail, 300)}`}`;
  if (status === 401 || (status === 403 && !proxy && /^\W*$|key|auth|token|^forbidden$/i.test(detail))) {
    const fault = server.apiKey ? "refused the API key" : "needs an API key";
    message = `${server.url} ${fault} (${status}). Set it in the editor, or in MISSTEP_API_KEY for the command line.`;
  } else if (status < 400 && headers.has("location")) {
    message = `${server.url} redirects to ${headers.get("location")}. If that is the server you mean, give its URL.`;
  } else if (proxy && [403, 502, 503, 504].includes(status)) {
    message += ` (through the proxy ${proxy.host}; if this host needs none, add it to NO_PROXY)`;
  }
  return new HttpError(message, status, detail, retryAfterMs(headers.get("retry-after"), detail));
}
