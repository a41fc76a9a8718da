import { grouped } from "../support/grouped";
import { checkpoint, type Job } from "../support/job";
import { quantile } from "../support/numbers";
import { seededRandom } from "../support/random";
import type { Estimate } from "./types";

export interface BootstrapOptions<T> {
  /** Items with one key, such as the solutions to one problem, are drawn together. By default each stands alone. */
  groupBy?(item: T): string;
  seed?: number;
  resamples?: number;
}

const SLICE_MS = 25;

/**
 * `statistic` of the items, with an interval from redrawing their groups; null where the statistic is.
 * For a paired difference, let each item hold both models' results.
 */
export async function bootstrap<T>(
  items: readonly T[],
  statistic: (sample: readonly T[]) => number | null,
  job: Job,
  { groupBy, seed = 0, resamples = 1000 }: BootstrapOptions<T> = {},
): Promise<Estimate | null> {
  const value = statistic(items);
  if (value === null) return null;
  const groups = groupBy ? [...grouped(items, groupBy).values()] : items.map((item) => [item]);
  const random = seededRandom(seed);
  const values: number[] = [];
  let sliceStart = performance.now();
  for (let round = 0; round < resamples; round++) {
    const sample: T[] = [];
    for (let draw = 0; draw < groups.length; draw++) {
      for (const item of groups[Math.floor(random() * groups.length)]) sample.push(item);
    }
    const drawn = statistic(sample);
    if (drawn !== null) values.push(drawn);
    if (performance.now() - sliceStart > SLICE_MS) {
      await checkpoint(job);
      sliceStart = performance.now();
    }
  }
  if (values.length === 0) values.push(value);
  return { value, low: quantile(values, 0.025), high: quantile(values, 0.975) };
}
