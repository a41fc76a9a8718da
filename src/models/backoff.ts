import { setTimeout as sleep } from "node:timers/promises";
import type { Job } from "../support/job";
import { HttpError } from "./http-error";

const RETRIES = 3;
const LONGEST_WAIT_MS = 60_000;
const LONGEST_OWN_WAIT_MS = 15_000;
/** How long a run waits for one request, by status. A 503 may also be a proxy whose server is gone. */
const PATIENCE_MS: Record<number, number> = { 429: 600_000, 529: 600_000, 503: 60_000 };

/** A server that was silent for the whole time-out is unlikely to wake, so it gets only one more try. */
export class SilenceError extends HttpError {}

/** The waits between the tries of one request. */
export class Backoff {
  private failures = 0;
  private refusals = 0;
  private silences = 0;
  private waitedMs = 0;

  /** Without a number of `retries`, a job that has `onBusy` waits out a busy server. */
  constructor(
    private readonly job: Job,
    private readonly retries?: number,
  ) {}

  /** Waits as the server asks, or twice as long each time. Throws the error if it is not worth another try. */
  async after(error: unknown): Promise<void> {
    if (!(error instanceof HttpError && error.transient)) throw error;
    const { signal, onBusy } = this.job;
    const jitter = 1 + Math.random() / 2;
    // A request that is larger than the whole allowance gets a 429 for ever.
    const patience = /request too large/i.test(error.detail) ? 0 : PATIENCE_MS[error.status ?? 0];
    if (patience && onBusy && this.retries === undefined) {
      if (this.waitedMs >= patience) throw error;
      onBusy(error.message);
      const own = Math.min(
        (error.retryAfterMs === undefined ? 500 : 50) * 2 ** this.refusals++,
        LONGEST_OWN_WAIT_MS,
      );
      const wait = Math.min(Math.max(error.retryAfterMs ?? 0, own * jitter), patience);
      this.waitedMs += wait;
      return sleep(wait, undefined, { signal });
    }
    if (error instanceof SilenceError) onBusy?.();
    if (this.failures >= (this.retries ?? RETRIES) || (error instanceof SilenceError && ++this.silences > 1))
      throw error;
    // Rate limits are counted by the minute.
    const own = (error.status === 429 ? 5000 : 250) * 2 ** this.failures++ * jitter;
    await sleep(Math.min(error.retryAfterMs ?? own, LONGEST_WAIT_MS), undefined, { signal });
  }
}
