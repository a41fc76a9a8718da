import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { Given, Graded } from "../samples/given";
import { messageOf } from "../support/errors";
import { packagePath } from "../support/paths";
import { wantedThreads } from "../support/threads";

/** With `error`, grading itself failed, which is neither wrong nor unknown. */
export type Outcome = Graded & { error?: string; isBadInput?: boolean };

export interface PoolOptions {
  threads?: number;
  /** For one sample. Past it, the sample is unknown and its thread is replaced. */
  deadlineMs?: number;
  script?: string;
}

/** A message to a thread costs about as much as a short reply, so those go in chunks. A long one goes alone. */
const CHUNK = { samples: 32, characters: 100_000 };
const MOST_THREADS = 8;
const HEAP_MB = 1024;

interface Task {
  sample: Given;
  resolve(outcome: Outcome): void;
}

interface Thread {
  worker: Worker;
  progress: Int32Array;
  isReady: boolean;
  tasks: Task[];
  watch?: NodeJS.Timeout;
}

/** Grades on other threads, so that no sample can stall the caller or hold up another for long. */
export class GraderPool {
  private readonly threads = new Set<Thread>();
  /** Each caller's waiting samples. They are served in turn, so a small request need not wait for a large one. */
  private readonly lanes: Task[][] = [];
  private readonly options: Required<PoolOptions>;

  constructor({
    threads,
    deadlineMs = 10_000,
    script = packagePath("dist", "grader-thread.js"),
  }: PoolOptions = {}) {
    threads ??= Math.max(2, Math.min(MOST_THREADS, wantedThreads() ?? availableParallelism()));
    this.options = { threads, deadlineMs, script };
  }

  /** In order. It never rejects. */
  grade(samples: Given[]): Promise<Outcome[]> {
    const lane: Task[] = [];
    const outcomes = samples.map(
      (sample) => new Promise<Outcome>((resolve) => lane.push({ sample, resolve })),
    );
    if (lane.length > 0) this.lanes.push(lane.reverse());
    this.dispatch();
    return Promise.all(outcomes);
  }

  /** Call once nothing is waiting. */
  async close(): Promise<void> {
    const threads = [...this.threads];
    this.threads.clear();
    await Promise.all(threads.map(({ worker }) => worker.terminate()));
  }

  private dispatch(): void {
    for (const thread of this.threads) {
      if (!thread.isReady || thread.tasks.length > 0 || this.lanes.length === 0) continue;
      thread.tasks = this.nextChunk();
      Atomics.store(thread.progress, 0, 0);
      thread.worker.postMessage(thread.tasks.map(({ sample }) => sample));
      let seen = 0;
      thread.watch = setInterval(() => {
        const now = Atomics.load(thread.progress, 0);
        const reason = `grading took more than ${this.options.deadlineMs / 1000} s`;
        if (now === seen) this.drop(thread, { answer: null, correct: null, reason });
        seen = now;
      }, this.options.deadlineMs);
    }
    // Threads start one at a time, as work waits for them.
    const isStarting = [...this.threads].some(({ isReady }) => !isReady);
    if (this.lanes.length > 0 && !isStarting && this.threads.size < this.options.threads) this.start();
  }

  private nextChunk(): Task[] {
    const chunk: Task[] = [];
    for (let characters = 0; this.lanes.length > 0 && chunk.length < CHUNK.samples;) {
      const { response } = this.lanes[0].at(-1)!.sample;
      characters += typeof response === "string" ? response.length : CHUNK.characters / 8;
      if (characters > CHUNK.characters && chunk.length > 0) break;
      const lane = this.lanes.shift()!;
      chunk.push(lane.pop()!);
      if (lane.length > 0) this.lanes.push(lane);
    }
    return chunk;
  }

  private start(): void {
    const progress = new Int32Array(new SharedArrayBuffer(4));
    const resourceLimits = { maxOldGenerationSizeMb: HEAP_MB };
    const worker = new Worker(this.options.script, {
      workerData: progress.buffer,
      execArgv: [],
      resourceLimits,
    });
    const thread: Thread = { worker, progress, isReady: false, tasks: [] };
    this.threads.add(thread);
    worker.on("message", (outcomes: Outcome[] | "ready") => {
      clearInterval(thread.watch);
      thread.isReady = true;
      for (const [at, { resolve }] of thread.tasks.splice(0).entries()) resolve(outcomes[at] as Outcome);
      this.dispatch();
    });
    const fail = (cause: string): void =>
      this.drop(thread, { answer: null, correct: null, error: `The grader stopped: ${cause}` });
    worker.on("error", (error) => fail(messageOf(error)));
    worker.on("exit", (code) => fail(`exit code ${code}`));
  }

  /** The sample that the thread was on gets this outcome, and the others of its chunk are graded again. */
  private drop(thread: Thread, outcome: Outcome): void {
    if (!this.threads.delete(thread)) return;
    clearInterval(thread.watch);
    void thread.worker.terminate();
    const tasks = thread.tasks.splice(0);
    // If no thread can start, nothing would ever answer those who wait.
    const failed =
      thread.isReady || this.threads.size > 0
        ? tasks.splice(Atomics.load(thread.progress, 0), 1)
        : this.lanes.splice(0).flat();
    for (const { resolve } of failed) resolve(outcome);
    if (tasks.length > 0) this.lanes.unshift(tasks.reverse());
    if (thread.isReady) this.dispatch();
  }
}
