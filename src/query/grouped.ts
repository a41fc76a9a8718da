import { groupSamples } from "../columns/select";
import { summarise, summariseText } from "../columns/summary";
import type { SampleTable } from "../columns/table";
import type { Ordering, Summary, TextSummary, Value } from "../columns/types";
import { InputError } from "../support/errors";
import { naturalOrder } from "../support/natural-order";

export type GroupLine = Record<string, Value | Summary | TextSummary>;

/** A line for each group: its values of `by`, its size, and a summary of each of `select`. */
export function groupLines(
  table: SampleTable,
  samples: Uint32Array,
  by: string[],
  select: string[],
): GroupLine[] {
  const summed = select.filter((name) => !by.includes(name));
  const numeric = summed.filter((name) => table.catalogue.get(name).type !== "text");
  return groupSamples(table, samples, by).map(({ key, samples }) => {
    const means = numeric.length > 0 ? summarise(table, samples, numeric) : [];
    return Object.fromEntries([
      ...by.map((name, at) => [name, key[at]]),
      ["samples", samples.length],
      ...summed.map((name) => [name, means[numeric.indexOf(name)] ?? summariseText(table, samples, name)]),
    ]);
  });
}

/** By a value that they are grouped by, by `samples`, or by a column's mean. Groups without one come last. */
export function sortedLines(lines: GroupLine[], orderings: Ordering[]): GroupLine[] {
  const valueOf = (line: GroupLine, column: string): Value => {
    const value = line[column];
    if (value === null || typeof value !== "object") return value;
    if ("mean" in value) return value.mean;
    throw new InputError(`Groups cannot be ordered by "${column}", which is text and has no mean.`);
  };
  return orderings.reduceRight(
    (sorted, { column, isDescending }) =>
      sorted.toSorted((first, second) => {
        const [a, b] = [valueOf(first, column), valueOf(second, column)];
        if (a === null || b === null) return Number(a === null) - Number(b === null);
        const order =
          typeof a === "string" || typeof b === "string"
            ? naturalOrder(String(a), String(b))
            : Number(a) - Number(b);
        return isDescending ? -order : order;
      }),
    lines,
  );
}

/** `reward.mean`, `reward.low` and so on, for a table that has no nested values. */
export function flattened(line: GroupLine): Record<string, Value> {
  return Object.fromEntries(
    Object.entries(line).flatMap(([name, value]) =>
      value !== null && typeof value === "object"
        ? Object.entries(value).map(([part, inner]) => [`${name}.${part}`, inner])
        : [[name, value]],
    ),
  );
}
