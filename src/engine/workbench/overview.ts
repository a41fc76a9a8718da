import { quotedName } from "../../columns/expression";
import { groupSamples, selectSamples } from "../../columns/select";
import { CLUSTER_COLUMN, distributionOf, summarise } from "../../columns/summary";
import type { SampleTable } from "../../columns/table";
import type { Distribution as Bars, Value } from "../../columns/types";
import { numberOf } from "../../columns/vector";
import { checkpoint, type Job } from "../../support/job";
import { excerpt } from "../../support/words";
import { countedFromOne, rangeFilter, valueFilter } from "./query";
import { filterOf } from "./query-filter";
import type { Bucket, Distribution, Groups, Overview, Query } from "./types";

const MOST_GROUPS = 300;
const SCORE_BINS = 20;
/** Numbers that name a place, and have no mean. */
const PLACES = /^(?:row|sample|train_step)$|first_error$|[._](?:id|index|idx|step|epoch|trial)$/;

/** The columns that groups show the means of. */
export function measuresOf(table: SampleTable, columns: string[], groupBy: string): string[] {
  return columns.filter(
    (name) => name !== groupBy && table.catalogue.get(name).type !== "text" && !PLACES.test(name),
  );
}

/** A filter that was picked from a column is left out of that column's own figures, so that its other values stay in sight. */
export async function overviewOf(
  table: SampleTable,
  query: Query,
  columns: { distributed: string[]; measures: string[] },
  job: Job,
): Promise<Overview> {
  const selected = new Map<string, Uint32Array>();
  function samplesFor(column: string): { where: string; samples: Uint32Array } {
    const { where, filter } = filterOf(table, query, column);
    if (!selected.has(where)) selected.set(where, selectSamples(table, filter));
    // A sample that the column has not reached yet is not one without a value.
    const [samples, { length }] = [selected.get(where)!, table.values(column)];
    return { where, samples: samples.subarray(0, samples.findLastIndex((index) => index < length) + 1) };
  }
  const overview: Overview = { distributions: {} };
  for (const name of columns.distributed) {
    await checkpoint(job);
    overview.distributions[name] = distributionIn(table, samplesFor(name).samples, name);
  }
  if (query.groupBy === undefined) return overview;
  const { where, samples } = samplesFor(query.groupBy);
  return {
    ...overview,
    groups: { where, ...(await groupsIn(table, samples, query.groupBy, columns.measures, job)) },
  };
}

function distributionIn(table: SampleTable, samples: Uint32Array, name: string): Distribution {
  const values = table.values(name);
  const bins = Array.from({ length: SCORE_BINS }, (_, at) => ({
    from: at / SCORE_BINS,
    to: (at + 1) / SCORE_BINS,
    count: 0,
  }));
  let [sum, known, binned] = [0, 0, 0];
  for (let at = 0; at < samples.length; at++) {
    const number = numberOf(values.get(samples[at]));
    if (number === null) continue;
    sum += number;
    known++;
    if (name !== "score" || number < 0 || number > 1) continue;
    const near = Math.min(SCORE_BINS - 1, Math.round(number * SCORE_BINS));
    bins[number < bins[near].from ? near - 1 : near].count++;
    binned++;
  }
  // Scores keep one scale, however few there are.
  const { bars, others, unknown, invalid } =
    binned > 0 && binned === known
      ? { bars: bins, others: 0, unknown: samples.length - known, invalid: 0 }
      : distributionOf(table, samples, name);
  return {
    buckets: bars.map((bar, at) => bucketOf(name, bar, at === bars.length - 1)),
    isRanges: bars.some((bar) => "from" in bar),
    isPartial: !values.isComplete,
    others,
    invalid,
    missing: bucketOf(name, { value: null, count: unknown }),
    mean: known > 0 && !PLACES.test(name) ? sum / known : null,
  };
}

function bucketOf(name: string, bar: Bars["bars"][number], isLast = false): Bucket {
  const column = { name, spelling: quotedName(name) };
  const samples = bar.count;
  if ("from" in bar)
    return {
      title: `${bar.from} to ${bar.to}`,
      filter: rangeFilter(column, [bar.from, bar.to], isLast),
      samples,
    };
  const { value } = bar;
  const title =
    typeof value === "number"
      ? String(Number(value.toPrecision(Number.isInteger(value) ? 16 : 4)))
      : excerpt(String(value ?? "unknown"), 120);
  return {
    title: countedFromOne(name, value) ?? (title || "(empty text)"),
    filter: valueFilter(column, value),
    samples,
  };
}

async function groupsIn(
  table: SampleTable,
  samples: Uint32Array,
  column: string,
  measures: string[],
  job: Job,
): Promise<Omit<Groups, "where">> {
  const isPartial = [column, CLUSTER_COLUMN, ...measures].some((name) => !table.values(name).isComplete);
  const all =
    rangesIn(table, samples, column) ??
    groupSamples(table, samples, [column]).map(({ key: [value], samples }) => ({ bar: { value }, samples }));
  const largest = new Set(all.toSorted((a, b) => b.samples.length - a.samples.length).slice(0, MOST_GROUPS));
  const shown: Groups["shown"] = [];
  for (const group of all) {
    if (!largest.has(group)) continue;
    await checkpoint(job);
    const bucket = bucketOf(column, { ...group.bar, count: group.samples.length });
    shown.push({ ...bucket, means: summarise(table, group.samples, measures) });
  }
  return { column, measures, isPartial, shown, more: all.length - shown.length };
}

type Grouped = { bar: { value: Value } | { from: number; to: number }; samples: Uint32Array };

/** A measure is cut into ranges. Whole numbers, such as training steps, are names for as long as all can be shown. */
function rangesIn(table: SampleTable, samples: Uint32Array, name: string): Grouped[] | undefined {
  if (table.catalogue.get(name).type !== "number") return undefined;
  const ranges = distributionOf(table, samples, name).bars.filter((bar) => "from" in bar);
  if (ranges.length === 0) return undefined;
  const values = table.values(name);
  const numberAt = (index: number): number => numberOf(values.get(index)) ?? NaN;
  const names = new Set<number>();
  const isName = (number: number): boolean =>
    Number.isNaN(number) || (Number.isInteger(number) && names.add(number).size <= MOST_GROUPS);
  if (samples.every((index) => isName(numberAt(index)))) return undefined;
  const members = [...ranges, null].map((): number[] => []);
  for (const index of samples) {
    const number = numberAt(index);
    members.at(ranges.findIndex(({ to }) => number < to))!.push(index);
  }
  return members
    .map((indices, at): Grouped => ({
      bar: ranges[at] ?? { value: null },
      samples: Uint32Array.from(indices),
    }))
    .filter(({ samples }) => samples.length > 0);
}
