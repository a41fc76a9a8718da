import { setTimeout as sleep } from "node:timers/promises";
import { causeOf, errorCode, InputError, RunError } from "../support/errors";
import type { Job } from "../support/job";
import { excerpt, formatDuration } from "../support/words";

export interface Server {
  /** Without `/v1` or a closing slash. */
  url: string;
  model?: string;
  apiKey?: string;
}

export interface RequestOptions {
  /** The longest silence to bear, before the reply or within it. */
  timeoutMs?: number;
  /** Further tries after a lost connection, a time-out or a busy server. */
  retries?: number;
}

/** A request that failed. `status` is null when no answer came. */
export class HttpError extends RunError {
  constructor(
    message: string,
    readonly status: number | null,
    /** The server's own words. */
    readonly detail = "",
    readonly retryAfterMs?: number,
  ) {
    super(message);
  }

  /** Whether the same request might succeed later, or on another server. */
  get transient(): boolean {
    return this.status === null || [408, 429, 500, 502, 503, 504].includes(this.status);
  }
}

const RETRIES = 3;
const LONGEST_WAIT_MS = 60_000;

/** A server on a CPU can take minutes over a long prompt, so MISSTEP_TIMEOUT (in seconds) may allow more. */
function defaultTimeoutMs(): number {
  const seconds = Number(process.env.MISSTEP_TIMEOUT);
  return seconds > 0 ? Math.min(seconds * 1000, 2 ** 31 - 1) : 120_000;
}

/** A server that was silent for the whole time-out is unlikely to wake, so it gets only one more try. */
class SilenceError extends HttpError {}

/** Runs `attempt` again after transient failures, waiting as the server asks or twice as long each time. */
export async function withRetries<T>(attempt: () => Promise<T>, job: Job, retries = RETRIES): Promise<T> {
  for (let failures = 0, silences = 0; ; failures++) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof HttpError && error.transient) || failures >= retries) throw error;
      if (error instanceof SilenceError && ++silences > 1) throw error;
      const backOff = 250 * 2 ** failures * (1 + Math.random() / 2);
      await sleep(Math.min(error.retryAfterMs ?? backOff, LONGEST_WAIT_MS), undefined, {
        signal: job.signal,
      });
    }
  }
}

/** POSTs `body` as JSON, or GETs when it is undefined, and parses the reply. */
export async function requestJson(
  server: Server,
  path: string,
  body: unknown,
  job: Job,
  { timeoutMs = defaultTimeoutMs(), retries }: RequestOptions = {},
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
  { timeoutMs = defaultTimeoutMs(), retries }: RequestOptions = {},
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
  job.signal?.addEventListener("abort", hangUp);
  try {
    const response = await fetch(server.url + path, {
      ...(body !== undefined && { method: "POST", body: JSON.stringify(body) }),
      headers,
      // The user's text goes only to the server that the user named.
      redirect: "manual",
      signal: connection.signal,
    });
    if (!response.ok) throw await refusal(server, path, response);
    for await (const piece of response.body?.pipeThrough(new TextDecoderStream()) ?? []) {
      yield piece;
      silence.refresh();
    }
  } catch (error) {
    job.signal?.throwIfAborted();
    if (error instanceof HttpError) throw error;
    if (!connection.signal.aborted)
      throw new HttpError(`No answer from ${server.url}: ${networkCause(error)}.`, null);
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

function headersFor({ apiKey }: Server): Record<string, string> {
  // Checked here because the error that fetch would throw quotes the key.
  if (apiKey && /[^ -~]/.test(apiKey))
    throw new InputError("The API key holds a character that cannot be sent. Set it again.");
  return { "content-type": "application/json", ...(apiKey && { authorization: `Bearer ${apiKey}` }) };
}

const NETWORK_CAUSES: Record<string, string> = {
  ECONNREFUSED: "nothing is listening there; check that the server is running",
  ENOTFOUND: "the host name is unknown",
  EAI_AGAIN: "the host name could not be looked up; check the network",
  ECONNRESET: "the connection was lost",
  UND_ERR_SOCKET: "the connection was lost",
  UND_ERR_CONNECT_TIMEOUT: "the connection timed out",
};

/** Why a `fetch` failed, which it buries under "fetch failed". */
export function networkCause(error: unknown): string {
  const cause = (error as Error).cause ?? error;
  return NETWORK_CAUSES[errorCode(cause) ?? ""] ?? causeOf(cause);
}

async function refusal(server: Server, path: string, response: Response): Promise<HttpError> {
  const { status, headers } = response;
  const words = detailOf(await response.text());
  const detail = server.apiKey ? words.replaceAll(server.apiKey, "[key]") : words;
  let message = `${server.url}${path} answered ${status}${detail && `: ${excerpt(detail, 300)}`}`;
  if (status === 401 || status === 403) {
    const fault = server.apiKey ? "refused the API key" : "needs an API key";
    message = `${server.url} ${fault} (${status}). Set it in the editor, or in MISSTEP_API_KEY for the command line.`;
  } else if (status < 400 && headers.has("location")) {
    message = `${server.url} redirects to ${headers.get("location")}. If that is the server you mean, give its URL.`;
  }
  return new HttpError(message, status, detail, retryAfterMs(headers.get("retry-after")));
}

/** Servers put their message in `error.message`, `error`, `message` or `detail`. */
function detailOf(body: string): string {
  try {
    const json = JSON.parse(body);
    const detail: unknown = json.error?.message ?? json.error ?? json.message ?? json.detail;
    return typeof detail === "string" ? detail : body;
  } catch {
    return body;
  }
}

/** The header holds seconds or a date. */
function retryAfterMs(header: string | null): number | undefined {
  if (!header) return undefined;
  const wait = /^[\d.]+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}
