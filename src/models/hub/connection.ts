import { readFile } from "node:fs/promises";
import { HUB_URL, HubApiError } from "@huggingface/hub";
import { causeOf, InputError } from "../../support/errors";
import type { Job } from "../../support/job";
import { HttpError } from "../http";
import { networkCause, networkFetch } from "../network/fetch";
import { tokenPath } from "./places";

export interface Connection {
  repo: string;
  hubUrl: string;
  /** Sent by `askHub`, since @huggingface/hub refuses the tokens of private mirrors. */
  token?: string;
}

const SILENCE_MS = 60_000;

export const hubUrl = (): string => (process.env.HF_ENDPOINT?.trim() || HUB_URL).replace(/\/+$/, "");

export async function connect(repo: string, given: string | undefined): Promise<Connection> {
  const token = (given || process.env.HF_TOKEN || (await readFile(tokenPath(), "utf8").catch(() => ""))).trim() || undefined;
  // Checked here because the error that fetch would throw quotes the token.
  if (token && /[^!-~]/.test(token))
    throw new InputError("The Hugging Face token holds a character that cannot be sent. Check HF_TOKEN or the saved token.");
  return { repo, hubUrl: hubUrl(), token };
}

/**
 * Runs calls to the hub with a `fetch` that ends when the job is cancelled or the hub falls silent, and words
 * whatever goes wrong. `work` calls `alive` whenever bytes arrive.
 */
export async function askHub<T>(
  connection: Connection,
  job: Job,
  work: (hubFetch: typeof fetch, alive: () => void) => Promise<T>,
): Promise<T> {
  job.signal?.throwIfAborted();
  const controller = new AbortController();
  const hangUp = (): void => controller.abort();
  const silence = setTimeout(hangUp, SILENCE_MS);
  job.signal?.addEventListener("abort", hangUp);
  const hubFetch: typeof fetch = (url, init) => {
    const headers = Object.fromEntries(new Headers(init?.headers));
    if (connection.token && new URL(String(url)).origin === new URL(connection.hubUrl).origin) headers.authorization = `Bearer ${connection.token}`;
    return networkFetch(String(url), { ...init, headers, signal: controller.signal });
  };
  try {
    return await work(hubFetch, () => silence.refresh());
  } catch (error) {
    job.signal?.throwIfAborted();
    if (error instanceof HubApiError) throw hubRefusal(connection, error.statusCode, causeOf(error));
    const isOurs =
      error instanceof InputError ||
      error instanceof HttpError ||
      (error instanceof Error && "syscall" in error);
    if (isOurs) throw error;
    const cause = controller.signal.aborted ? "it fell silent" : networkCause(error, connection.hubUrl);
    throw new HttpError(`Cannot get ${connection.repo} from ${connection.hubUrl}: ${cause}.`, null);
  } finally {
    clearTimeout(silence);
    job.signal?.removeEventListener("abort", hangUp);
    hangUp();
  }
}

export function hubRefusal({ repo, hubUrl, token }: Connection, status: number, words: string): Error {
  if (status === 404)
    return new InputError(`${repo} is not a folder here, and ${hubUrl} has no such model or revision.`);
  if (status !== 401 && status !== 403)
    return new HttpError(`${hubUrl} answered ${status}: ${words}`, status);
  const advice = token
    ? "Check the token, and accept the model's terms on its page."
    : "Set HF_TOKEN, or a token in the editor.";
  return new InputError(
    `${hubUrl} refused ${repo} (${status}): it is gated or private, or the id is misspelt. ${advice}`,
  );
}
