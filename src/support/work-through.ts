import { isCancellation, messageOf, Refusal, RunError } from "./errors";
import { checkpoint, type Job } from "./job";

export type Attempted<T> = { value: T } | { error: string };

export const FAILURES_IN_A_ROW = 5;

/** A failure is its item's alone, but several in a row end the run, since the fault is then not the items'. */
export class FailureStreak {
  private length = 0;

  async attempt<T>(work: () => Promise<T>): Promise<Attempted<T>> {
    try {
      const value = await work();
      this.length = 0;
      return { value };
    } catch (error) {
      if (isCancellation(error)) throw error;
      // A refusal, or text too large for the stack or for a string, says nothing against the model.
      const isItemsOwn = error instanceof Refusal || error instanceof RangeError;
      if (isItemsOwn || ++this.length < FAILURES_IN_A_ROW) return { error: messageOf(error) };
      throw new RunError(`Stopped after ${FAILURES_IN_A_ROW} failures in a row: ${messageOf(error)}`);
    }
  }
}

/** Starts `work` on up to `ahead` items at a time, and gives the results in the items' order. */
export async function* inOrder<Item, T>(
  items: AsyncIterable<Item> | Iterable<Item>,
  ahead: number,
  work: (item: Item) => Promise<T>,
): AsyncGenerator<T> {
  const queue: Promise<T>[] = [];
  try {
    for await (const item of items) {
      const result = work(item);
      // It is awaited in its turn, which may come after it has failed.
      result.catch(() => undefined);
      if (queue.push(result) >= ahead) yield await queue.shift()!;
    }
    while (queue.length > 0) yield await queue.shift()!;
  } finally {
    // No work may go on once the caller has the failure and disposes of its model.
    await Promise.allSettled(queue);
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
