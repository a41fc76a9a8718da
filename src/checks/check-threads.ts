import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { Solution } from "../solution/types";
import { packagePath } from "../support/paths";
import { wantedThreads } from "../support/threads";
import { checkSolution } from "./check-solution";
import type { StepCheck } from "./types";

/** More would outrun the thread that reads the rows and runs the model. */
const MAX_THREADS = 2;
/** A run this short is over before a thread could start. */
const CHECKED_IN_PLACE = 16;
/** With this many waiting on every thread, the caller does better to take the next itself. */
const BACKLOG = 24;
const YOUNG_HEAP_MB = 12;

interface Thread {
  worker: Worker;
  /** It answers in order. Null is for a thread that has failed. */
  waiting: ((checks: StepCheck[] | null) => void)[];
}

/** Runs the exact checks of a long run on other cores. Whatever a thread fails to do is done in place. */
export class CheckThreads {
  private threads: Thread[] = [];
  private asked = 0;

  constructor(private readonly script = packagePath("dist", "check-worker.js")) {}

  /** How many are at work. */
  get size(): number {
    return this.threads.length;
  }

  async check(solution: Solution): Promise<StepCheck[]> {
    if (this.asked++ === CHECKED_IN_PLACE)
      this.threads = Array.from({ length: threadCount() }, () => this.start());
    const [thread] = this.threads.toSorted((a, b) => a.waiting.length - b.waiting.length);
    if (!thread || thread.waiting.length >= BACKLOG) return checkSolution(solution);
    thread.worker.postMessage(solution);
    return (
      (await new Promise<StepCheck[] | null>((resolve) => thread.waiting.push(resolve))) ??
      checkSolution(solution)
    );
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.map(({ worker }) => worker.terminate()));
  }

  private start(): Thread {
    const resourceLimits = { maxYoungGenerationSizeMb: YOUNG_HEAP_MB };
    const thread: Thread = { worker: new Worker(this.script, { execArgv: [], resourceLimits }), waiting: [] };
    thread.worker.on("message", (checks: StepCheck[]) => thread.waiting.shift()!(checks));
    // The cause shows again, with its row, when the same checks run in place.
    thread.worker.on("error", () => undefined);
    thread.worker.on("exit", () => {
      this.threads = this.threads.filter((other) => other !== thread);
      for (const resolve of thread.waiting.splice(0)) resolve(null);
    });
    return thread;
  }
}

function threadCount(): number {
  return Math.min(MAX_THREADS, (wantedThreads() ?? availableParallelism()) - 1);
}
