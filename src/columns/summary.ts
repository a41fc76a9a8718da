import { ClusteredMean } from "../support/intervals";
import { naturalOrder } from "../support/natural-order";
import { sortSamples } from "./select";
import type { SampleTable } from "./table";
import type { Distribution, Summary, TextSummary, Value } from "./types";
import { numberOf } from "./vector";

/** Fill this too before `summarise`. */
export const CLUSTER_COLUMN = "problem_key";
/** Below this, a comparator sorts faster than a radix sort can set up. */
const FEW = 2000;
const MOST_BARS = 20;

/** The samples, with those of each problem together. */
export function byProblem(table: SampleTable, samples: Uint32Array): Uint32Array {
  if (samples.length > FEW) return sortSamples(table, samples, [{ column: CLUSTER_COLUMN }]);
  const keys = table.values(CLUSTER_COLUMN);
  return samples.toSorted((a, b) => Number(keys.get(a)) - Number(keys.get(b)));
}

/** Each column's mean over these samples, with an interval that allows for samples that share a problem. */
export function summarise(table: SampleTable, samples: Uint32Array, names: string[]): Summary[] {
  const [sorted, problems] = [byProblem(table, samples), table.values(CLUSTER_COLUMN)];
  return names.map((name) => {
    const [{ isShareOfAll }, values] = [table.catalogue.get(name), table.values(name)];
    const mean = new ClusteredMean();
    let [known, invalid] = [0, 0];
    for (const index of sorted) {
      if (index >= values.length) continue;
      const value = values.get(index);
      const number = numberOf(value);
      if (number !== null) known++;
      else if (value !== null) invalid++;
      if (number !== null || isShareOfAll)
        mean.add(number ?? 0, (problems.get(index) as number | null) ?? NaN);
    }
    const { low = null, high = null } = (known > 0 && mean.interval) || {};
    return { mean: known > 0 ? mean.mean : null, low, high, known, ...(invalid > 0 && { invalid }) };
  });
}

function countsOf(
  table: SampleTable,
  samples: Uint32Array,
  name: string,
  most = Infinity,
): Map<Value, number> {
  const values = table.values(name);
  const counts = new Map<Value, number>();
  for (const index of samples) {
    const value = index < values.length ? values.get(index) : null;
    if (value !== null) counts.set(value, (counts.get(value) ?? 0) + 1);
    if (counts.size > most) break;
  }
  return counts;
}

export function summariseText(table: SampleTable, samples: Uint32Array, name: string): TextSummary {
  const counts = countsOf(table, samples, name);
  let [known, most, commonest] = [0, 0, null as Value];
  for (const [value, count] of counts) {
    known += count;
    if (count > most) [most, commonest] = [count, value];
  }
  return { known, distinct: counts.size, commonest };
}

/** How many of these samples have a value that is NaN, infinite or text in a column of numbers. */
export function countInvalid(table: SampleTable, samples: Uint32Array, name: string): number {
  if (table.catalogue.get(name).type !== "number") return 0;
  const values = table.values(name);
  let invalid = 0;
  for (const index of samples) {
    const value = index < values.length ? values.get(index) : null;
    if (value !== null && numberOf(value) === null) invalid++;
  }
  return invalid;
}

/** A bar for each value where there are few, and otherwise a histogram or the commonest values. */
export function distributionOf(table: SampleTable, samples: Uint32Array, name: string): Distribution {
  const isNumber = table.catalogue.get(name).type === "number";
  const invalid = countInvalid(table, samples, name);
  const counts = [...countsOf(table, samples, name, isNumber ? 2 * MOST_BARS : Infinity)].filter(
    ([value]) => !isNumber || numberOf(value) !== null,
  );
  const total = (bars: { count: number }[]): number => bars.reduce((all, { count }) => all + count, 0);
  if (isNumber && counts.length > MOST_BARS) {
    const bars = histogramOf(table, samples, name);
    return { bars, others: 0, unknown: samples.length - invalid - total(bars), invalid };
  }
  const all = counts.map(([value, count]) => ({ value, count }));
  const bars = (
    all.length > MOST_BARS ? all.toSorted((a, b) => b.count - a.count).slice(0, MOST_BARS) : all
  ).sort((a, b) =>
    isNumber
      ? Number(a.value) - Number(b.value)
      : b.count - a.count || naturalOrder(String(a.value), String(b.value)),
  );
  return { bars, others: total(all) - total(bars), unknown: samples.length - invalid - total(all), invalid };
}

function histogramOf(
  table: SampleTable,
  samples: Uint32Array,
  name: string,
): { from: number; to: number; count: number }[] {
  const values = table.values(name);
  const numberAt = (index: number): number | null =>
    index < values.length ? numberOf(values.get(index)) : null;
  let [least, most] = [Infinity, -Infinity];
  for (const index of samples) {
    const number = numberAt(index);
    if (number !== null && number < least) least = number;
    if (number !== null && number > most) most = number;
  }
  const width = roundWidth((most - least) / MOST_BARS);
  const first = Math.floor(least / width) - 1;
  // Rounded, so that a filter written from the edges finds exactly the bar's samples.
  const edges = Array.from({ length: MOST_BARS + 5 }, (_, at) =>
    Number(((first + at) * width).toPrecision(15)),
  );
  const bars = edges.slice(1).map((to, at) => ({ from: edges[at], to, count: 0 }));
  for (const index of samples) {
    const number = numberAt(index);
    if (number === null) continue;
    const near = Math.min(bars.length - 1, Math.max(1, Math.round(number / width) - first));
    bars[number < edges[near] ? near - 1 : near].count++;
  }
  return bars.slice(
    bars.findIndex(({ count }) => count > 0),
    bars.findLastIndex(({ count }) => count > 0) + 1,
  );
}

/** The next of 1, 2 or 5 times a power of ten. */
export function roundWidth(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].find((factor) => factor * power >= least)! * power;
}
