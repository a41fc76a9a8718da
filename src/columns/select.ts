import { naturalOrder } from "../support/natural-order";
import { sum } from "../support/numbers";
import type { Filter } from "./filter";
import type { SampleTable } from "./table";
import type { ColumnInfo, Ordering, SampleGroup, Value, Values } from "./types";
import { numberOf } from "./vector";

/** The indices of the samples that pass, in the file's order. Without a filter, all that are known so far. */
export function selectSamples(table: SampleTable, filter?: Filter): Uint32Array {
  const passes = filter?.over(table);
  const selected = new Uint32Array(table.size);
  let count = 0;
  for (let index = 0; index < selected.length; index++)
    if (!passes || passes(index)) selected[count++] = index;
  return selected.subarray(0, count);
}

/** Samples with equal values keep their order, and those without a value come last. */
export function sortSamples(table: SampleTable, samples: Uint32Array, orderings: Ordering[]): Uint32Array {
  return orderings.reduceRight(
    (sorted, { column, isDescending }) => sortByValues(table.values(column), sorted, isDescending),
    samples,
  );
}

export function sortByValues(values: Values, samples: Uint32Array, isDescending?: boolean): Uint32Array {
  return sortedByKeys(samples, keysOf(values, samples, isDescending));
}

/** Groups in the order of their values. */
export function groupSamples(table: SampleTable, samples: Uint32Array, by: string[]): SampleGroup[] {
  const sorted = sortSamples(
    table,
    samples,
    by.map((column) => ({ column })),
  );
  const columns = by.map((name) => table.values(name));
  const keyOf = (index: number): Value[] => columns.map((values) => known(values, index));
  const groups: SampleGroup[] = [];
  for (let [from, to] = [0, 0]; from < sorted.length; from = to) {
    const key = keyOf(sorted[from]);
    while (to < sorted.length && columns.every((values, at) => known(values, sorted[to]) === key[at])) to++;
    groups.push({ key, samples: sorted.subarray(from, to) });
  }
  return groups;
}

/** A row's value: that of these samples of it, combined as the column declares. */
export function aggregateOf(table: SampleTable, name: string, samples: ArrayLike<number>): Value {
  const [column, values] = [table.catalogue.get(name), table.values(name)];
  return combined(
    column,
    Array.from(samples, (index) => known(values, index)),
  );
}

export function combined(
  { aggregate, isShareOfAll }: Pick<ColumnInfo, "aggregate" | "isShareOfAll">,
  all: Value[],
): Value {
  const values = all.filter((value) => value !== null);
  if (values.length === 0 || all.length === 1) return values[0] ?? null;
  if (aggregate === "any") return values.includes(true);
  if (aggregate === "all") return !values.includes(false);
  const numbers = values.flatMap((value) => numberOf(value) ?? []);
  if (aggregate === "common" || numbers.length === 0)
    return values.every((value) => value === values[0]) ? values[0] : null;
  if (aggregate === "min" || aggregate === "max") return numbers.reduce((a, b) => Math[aggregate](a, b));
  return aggregate === "sum" ? sum(numbers) : sum(numbers) / (isShareOfAll ? all : numbers).length;
}

function known(values: Values, index: number): Value {
  const value = index < values.length ? values.get(index) : null;
  return value !== value ? null : value;
}

/** Numbers that sort as the values do: numbers and booleans, then texts, then NaN for none. */
function keysOf(values: Values, samples: Uint32Array, isDescending = false): Float64Array {
  const keys = new Float64Array(samples.length);
  const texts = new Map<string, number>();
  // For each sample that has a text, its number among the distinct ones, plus one.
  let codes: Uint32Array | undefined;
  let largest = 0;
  for (let at = 0; at < samples.length; at++) {
    const value = known(values, samples[at]);
    if (typeof value === "string") {
      const code = texts.get(value) ?? texts.set(value, texts.size).size - 1;
      (codes ??= new Uint32Array(samples.length))[at] = code + 1;
    } else keys[at] = value === null ? NaN : Number(value);
    if (keys[at] > largest && keys[at] < 2 ** 52) largest = keys[at];
  }
  if (texts.size > 0) {
    const ranks = new Float64Array(texts.size);
    [...texts.keys()]
      .sort(naturalOrder)
      .forEach((text, rank) => (ranks[texts.get(text)!] = largest + 1 + rank));
    for (let at = 0; at < samples.length; at++) if (codes![at] > 0) keys[at] = ranks[codes![at] - 1];
  }
  // Adding zero makes −0 into 0.
  for (let at = 0; at < keys.length; at++)
    keys[at] = keys[at] !== keys[at] ? NaN : (isDescending ? -keys[at] : keys[at]) + 0;
  return keys;
}

/** A stable radix sort on the bits of the keys. With a comparator, a million samples would take five times as long. */
function sortedByKeys(samples: Uint32Array, keys: Float64Array): Uint32Array {
  const words = new Uint32Array(keys.buffer);
  for (let low = 0; low < words.length; low += 2) {
    // Flipping the sign bit, and every bit of a negative number, makes the bits sort as the numbers do.
    const key = keys[low / 2];
    if (key !== key) words[low] = words[low + 1] = 0xffffffff;
    else if (key < 0) [words[low], words[low + 1]] = [~words[low], ~words[low + 1]];
    else words[low + 1] ^= 0x80000000;
  }
  const digits = new Uint16Array(keys.buffer);
  let [order, next] = [new Uint32Array(samples.length), new Uint32Array(samples.length)];
  for (let at = 0; at < order.length; at++) order[at] = at;
  const places = new Uint32Array(2 ** 16);
  for (let digit = 0; digit < 4; digit++) {
    places.fill(0);
    for (let at = digit; at < digits.length; at += 4) places[digits[at]]++;
    if (places[digits[digit]] === order.length) continue;
    for (let value = 0, place = 0; value < places.length; value++) {
      place += places[value];
      places[value] = place - places[value];
    }
    for (let at = 0; at < order.length; at++) next[places[digits[order[at] * 4 + digit]]++] = order[at];
    [order, next] = [next, order];
  }
  for (let at = 0; at < order.length; at++) order[at] = samples[order[at]];
  return order;
}
