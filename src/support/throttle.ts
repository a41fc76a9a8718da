import pLimit from "p-limit";
import type { Job } from "./job";

const [FIRST, MOST] = [4, 64];
/** The requests that are under way when a server gets busy all say so, and count as one sign. */
const ONE_SIGN_MS = 1000;

/** How many requests may be under way. Unless it is fixed, it grows while the server keeps up and halves when it does not. */
export class Throttle {
  private allowed: number;
  private slowedAt = -Infinity;
  private readonly gate = pLimit(1);

  constructor(private readonly fixed?: number) {
    this.allowed = fixed ?? FIRST;
  }

  get requests(): number {
    return Math.floor(this.allowed);
  }

  /** How many items to work on: more than there are requests, so that the next is ready when a reply comes. */
  get limit(): number {
    return Math.floor(this.requests * 1.5);
  }

  /** Makes a request once there is room for it. */
  inTurn<T>(request: () => Promise<T>): Promise<T> {
    this.gate.concurrency = this.requests;
    return this.gate(request);
  }

  /** Until the server first pushes back, the limit doubles with each round of replies. After that it adds one. */
  succeeded(): void {
    if (this.fixed !== undefined) return;
    this.allowed = Math.min(MOST, this.allowed + (this.slowedAt === -Infinity ? 1 : 1 / this.allowed));
  }

  /** The job to make the requests with. */
  watching(job: Job): Job {
    return {
      ...job,
      onBusy: (refusal) => {
        job.onBusy?.(refusal);
        if (this.fixed !== undefined || performance.now() - this.slowedAt < ONE_SIGN_MS) return;
        this.slowedAt = performance.now();
        // A busy server is asked again after a wait, so a few can stay under way and be ready when it recovers.
        this.allowed = Math.max(Math.min(this.allowed, refusal ? FIRST : 1), this.allowed / 2);
      },
    };
  }
}

const NOTICE_EVERY_MS = 60_000;

/** A job whose requests wait for a busy server, and which says so now and then. */
export function patient(job: Job): Job {
  let toldAt = -Infinity;
  return {
    ...job,
    onBusy(refusal) {
      if (!refusal || performance.now() - toldAt < NOTICE_EVERY_MS) return;
      toldAt = performance.now();
      job.onNotice?.(
        `Waiting for the server, which is busy or rate-limited. The run goes on by itself. ${refusal}`,
      );
    },
  };
}
