import { RunError } from "../support/errors";

const OUT_OF_CREDIT = /insufficient_quota|credit balance|insufficient (?:balance|credits)/i;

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
    if (OUT_OF_CREDIT.test(this.detail)) return false;
    return this.status === null || [408, 429, 500, 502, 503, 504, 529].includes(this.status);
  }
}
