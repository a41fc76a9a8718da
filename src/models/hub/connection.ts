import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { HUB_URL, HubApiError } from "@huggingface/hub";
import { causeOf, InputError } from "../../support/errors";
import type { Job } from "../../support/job";
import { HttpError, networkCause } from "../http";

/** What every call to @huggingface/hub takes. */
export interface Connection {
  repo: string;
  hubUrl: string;
  accessToken?: string;
}

const SILENCE_MS = 60_000;

export async function connect(repo: string, token: string | undefined): Promise<Connection> {
  const { HF_ENDPOINT, HF_TOKEN, HF_TOKEN_PATH, HF_HOME, XDG_CACHE_HOME } = process.env;
  const saved =
    HF_TOKEN_PATH ||
    join(HF_HOME || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "huggingface"), "token");
  const accessToken =
    (token || HF_TOKEN || (await readFile(saved, "utf8").catch(() => ""))).trim() || undefined;
  if (accessToken && !/^hf_[!-~]*$/.test(accessToken)) {
    throw new InputError(
      'The Hugging Face token is not valid: it should start with "hf_". Check HF_TOKEN or the saved token.',
    );
  }
  return { repo, hubUrl: (HF_ENDPOINT || HUB_URL).replace(/\/+$/, ""), accessToken };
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
  try {
    return await work(
      (url, init) => fetch(url, { ...init, signal: controller.signal }),
      () => silence.refresh(),
    );
  } catch (error) {
    job.signal?.throwIfAborted();
    if (error instanceof HubApiError) throw refusal(connection, error);
    const isOurs =
      error instanceof InputError ||
      error instanceof HttpError ||
      (error instanceof Error && "syscall" in error);
    if (isOurs) throw error;
    const cause = controller.signal.aborted ? "it fell silent" : networkCause(error);
    throw new HttpError(`Cannot get ${connection.repo} from ${connection.hubUrl}: ${cause}.`, null);
  } finally {
    clearTimeout(silence);
    job.signal?.removeEventListener("abort", hangUp);
    hangUp();
  }
}

function refusal({ repo, hubUrl, accessToken }: Connection, error: HubApiError): Error {
  const { statusCode: status } = error;
  if (status === 404)
    return new InputError(`${repo} is not a folder here, and ${hubUrl} has no such model or revision.`);
  if (status !== 401 && status !== 403)
    return new HttpError(`${hubUrl} answered ${status}: ${causeOf(error)}`, status);
  const advice = accessToken
    ? "Check the token, and accept the model's terms on its page."
    : "Set HF_TOKEN, or a token in the editor.";
  return new InputError(
    `${hubUrl} refused ${repo} (${status}): it is gated or private, or the id is misspelt. ${advice}`,
  );
}
