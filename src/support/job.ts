import { setImmediate } from "node:timers/promises";
import type { Tokens } from "./token-tally";

export interface Progress {
  /** What is under way, such as "Scoring rows". */
  message: string;
  done: number;
  /** In the same unit as `done`; null while unknown. */
  total: number | null;
}

/** How a caller watches and steers long work. Every field is optional, so `{}` is a job. */
export interface Job {
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  /** Something the user should know that does not stop the work, such as a fallback to the CPU. */
  onNotice?(message: string): void;
  /** What a request to a language model took, where that says. */
  onTokens?(model: string, tokens: Tokens): void;
  /** A server is overloaded: it refused a request in these words, or was slow to begin. With this, requests wait for it. */
  onBusy?(refusal?: string): void;
  /** Says how a file is read: which field became what, and what was left unread. */
  onRead?(summary: string): void;
  /** Resolves once more urgent work has had its turn. */
  giveWay?(): Promise<void>;
}

/**
 * Call between slices of heavy work. It lets messages arrive, lets urgent work go first and throws if the
 * job was cancelled. That other work may use the same model, so hold no shared mutable state across it.
 */
export async function checkpoint(job: Job): Promise<void> {
  await setImmediate();
  await job.giveWay?.();
  job.signal?.throwIfAborted();
}

const SLICE_MS = 10;

/** For loops of many small rounds: await it in each, and it holds a checkpoint when one is due. */
export function pacer(job: Job): () => Promise<void> | undefined {
  let due = 0;
  return () =>
    performance.now() < due
      ? undefined
      : checkpoint(job).then(() => void (due = performance.now() + SLICE_MS));
}
