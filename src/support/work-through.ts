import { isCancellation, messageOf, RunError } from "./errors";
import { checkpoint, type Job } from "./job";

export type Attempted<T> = { value: T } | { error: string };

export const FAILURES_IN_A_ROW = 5;

/**
 * Does `work` on every item, `concurrency` at a time, and gives the results in order. A failure is that
 * item's alone, but several in a row end the run, since the fault is then not the items'.
 */
export async function workThrough<Item, T>(
  items: readonly Item[],
  { activity, concurrency = 1 }: { activity: string; concurrency?: number },
  work: (item: Item, job: Job) => Promise<T>,
  job: Job,
): Promise<Attempted<T>[]> {
  const results: Attempted<T>[] = [];
  const itemJob = { ...job, onProgress: undefined };
  let [next, done, failures] = [0, 0, 0];

  async function attempt(item: Item): Promise<Attempted<T>> {
    try {
      const value = await work(item, itemJob);
      failures = 0;
      return { value };
    } catch (error) {
      if (isCancellation(error)) throw error;
      if (++failures < FAILURES_IN_A_ROW) return { error: messageOf(error) };
      throw new RunError(`Stopped after ${failures} failures in a row: ${messageOf(error)}`);
    }
  }
  async function worker(): Promise<void> {
    while (next < items.length) {
      const at = next++;
      await checkpoint(job);
      results[at] = await attempt(items[at]);
      job.onProgress?.({ message: activity, done: ++done, total: items.length });
    }
  }
  const workers = Array.from({ length: concurrency }, () => worker().finally(() => (next = items.length)));
  // No work may go on once the caller has the failure and disposes of its model.
  await Promise.allSettled(workers);
  await Promise.all(workers);
  return results;
}
