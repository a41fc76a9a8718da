import { grouped } from "../support/grouped";
import { type Job, pacer } from "../support/job";
import { quantile } from "../support/numbers";
import { seededRandom } from "../support/random";
import type { Estimate } from "./types";

export interface Resampling {
  seed?: number;
  resamples?: number;
}

/** A figure of groups of items, where each group counts as many times as its weight says. */
export type Statistic = (weights: Uint32Array) => number | null;

/** Each statistic, with an interval from redrawing the groups; null where the statistic is. */
export async function estimates(
  groups: number,
  statistics: Statistic[],
  job: Job,
  { seed = 0, resamples = 1000 }: Resampling = {},
): Promise<(Estimate | null)[]> {
  const weights = new Uint32Array(groups).fill(1);
  const figures = statistics.map((statistic) => ({
    statistic,
    value: statistic(weights),
    drawn: [] as number[],
  }));
  const defined = figures.filter(({ value }) => value !== null);
  const random = seededRandom(seed);
  const pace = pacer(job);
  for (let round = 0; round < resamples && defined.length > 0; round++) {
    weights.fill(0);
    for (let draw = 0; draw < groups; draw++) weights[Math.floor(random() * groups)]++;
    for (const { statistic, drawn } of defined) {
      const value = statistic(weights);
      if (value !== null) drawn.push(value);
    }
    await pace();
  }
  return figures.map(({ value, drawn }) => {
    if (value === null) return null;
    const values = drawn.length > 0 ? drawn : [value];
    return { value, low: quantile(values, 0.025), high: quantile(values, 0.975) };
  });
}

export interface BootstrapOptions<T> extends Resampling {
  /** Items with one key, such as the solutions to one problem, are drawn together. By default each stands alone. */
  groupBy?(item: T): string;
}

/** The same for one statistic of a list that is small enough to copy for each draw. */
export async function bootstrap<T>(
  items: readonly T[],
  statistic: (sample: readonly T[]) => number | null,
  job: Job,
  { groupBy, ...resampling }: BootstrapOptions<T> = {},
): Promise<Estimate | null> {
  const groups = groupBy ? [...grouped(items, groupBy).values()] : items.map((item) => [item]);
  function ofSample(weights: Uint32Array): number | null {
    const sample: T[] = [];
    groups.forEach((group, at) => {
      for (let times = weights[at]; times > 0; times--) for (const item of group) sample.push(item);
    });
    return statistic(sample);
  }
  return (await estimates(groups.length, [ofSample], job, resampling))[0];
}
