import { isCancellation, messageOf, Refusal, RunError, UnusableReply } from "./errors";
import { checkpoint, type Job } from "./job";

export type Attempted<T> = { value: T } | { error: string };

export const FAILURES_IN_A_ROW = 5;
const UNUSABLE_IN_A_ROW = 50;
/** Bounds the memory that results take while they wait behind a slow one. */
const MOST_WAITING = 2000;

/** A failure is its item's alone, but several in a row end the run, since the fault is then not the items'. */
export class FailureStreak {
  private failures = 0;
  private unusable = 0;

  reset(): void {
    this.failures = this.unusable = 0;
  }

  /** `place` names the item, as in "row 4". */
  async attempt<T>(work: () => Promise<T>, place?: string): Promise<Attempted<T>> {
    try {
      const value = await work();
      this.reset();
      return { value };
    } catch (error) {
      if (isCancellation(error)) throw error;
      // A refusal, or text too large for the stack or for a string, says nothing against the model.
      if (error instanceof Refusal || error instanceof RangeError) return { error: messageOf(error) };
      const [length, most] =
        error instanceof UnusableReply
          ? [++this.unusable, UNUSABLE_IN_A_ROW]
          : [++this.failures, FAILURES_IN_A_ROW];
      if (length < most) return { error: messageOf(error) };
      throw new RunError(
        `Stopped after ${most} failures in a row: ${messageOf(error)}${place ? ` (${place})` : ""}`,
      );
    }
  }
}

/**
 * Keeps `concurrency` items under way, and gives the results in the items' order. A slow item holds back the results
 * after it, but not their work.
 */
export async function* inOrder<Item, T>(
  items: AsyncIterable<Item> | Iterable<Item>,
  concurrency: number | { readonly limit: number },
  work: (item: Item) => Promise<T>,
): AsyncGenerator<T> {
  const queue: { result: Promise<T>; isSettled: boolean }[] = [];
  let [running, hasFailed] = [0, false];
  let wake = (): void => undefined;
  const isFull = (): boolean =>
    hasFailed ||
    running >= (typeof concurrency === "number" ? concurrency : concurrency.limit) ||
    queue.length - running >= MOST_WAITING;
  try {
    for await (const item of items) {
      const entry = { result: work(item), isSettled: false };
      queue.push(entry);
      running++;
      // It is awaited in its turn, which may come after it has failed.
      void entry.result
        .catch(() => (hasFailed = true))
        .then(() => {
          entry.isSettled = true;
          running--;
          wake();
        });
      while (queue.length > 0 && (isFull() || queue[0].isSettled)) {
        if (queue[0].isSettled) yield await queue.shift()!.result;
        else await new Promise<void>((resolve) => (wake = resolve));
      }
    }
    while (queue.length > 0) yield await queue.shift()!.result;
  } finally {
    // No work may go on once the caller has the failure and disposes of its model.
    await Promise.allSettled(queue.map(({ result }) => result));
  }
}

/** Does `work` on every item of a list, `concurrency` at a time, and gives the results in order. */
export async function workThrough<Item, T>(
  items: readonly Item[],
  { activity, concurrency = 1 }: { activity: string; concurrency?: number },
  work: (item: Item, job: Job) => Promise<T>,
  job: Job,
): Promise<Attempted<T>[]> {
  const results: Attempted<T>[] = [];
  const itemJob = { ...job, onProgress: undefined };
  const streak = new FailureStreak();
  for await (const result of inOrder(items, concurrency, (item) =>
    streak.attempt(() => work(item, itemJob)),
  )) {
    job.onProgress?.({ message: activity, done: results.push(result), total: items.length });
    await checkpoint(job);
  }
  return results;
}
