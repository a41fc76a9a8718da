import type { Filter } from "../../columns/filter";
import { aggregateOf, selectSamples, sortByValues } from "../../columns/select";
import type { SampleTable } from "../../columns/table";
import type { Values } from "../../columns/types";
import type { SamplePlace } from "../groups/types";
import { Throttled } from "./throttled";
import type { Page, PageRequest, Query } from "./types";

/** What has changed besides the table's size and its columns' lengths, as counts that only rise. */
export interface Changes {
  /** Scores and a judge's labels: they come in by themselves, and may reorder the list. */
  results: number;
  labels: number;
}

interface Entries extends Pick<Page, "matches"> {
  /** For each entry in order, the index of the sample that it opens. */
  samples: Uint32Array;
  /** Those of them that no longer pass. */
  leftOver: Set<number>;
  /** The rows before this one are known to the table. */
  knownRows: number;
  /** The filter has seen every sample. */
  isComplete: boolean;
}

/**
 * The entries of one view, in order. Which samples pass always follows the labels. But nothing may move under the
 * labeller's hands, so within one showing of a query labels reorder nothing, and an entry that was opened stays.
 */
export class Listing {
  private showing?: number;
  private entries?: Entries;
  private isByRow = false;
  /** The indices of the samples of entries that were opened. */
  private readonly opened = new Set<number>();
  /** Every sample, or the first of every row, in order. */
  private ranked?: { key: string; labels: number; samples: Uint32Array };
  private readonly latest: Throttled<Entries>;
  /** Without a filter, the list goes on with the rows that are indexed but not yet in the table. */
  private tail = 0;

  constructor(
    private readonly table: SampleTable,
    onStale: () => void,
  ) {
    this.latest = new Throttled(onStale);
  }

  async update(
    request: PageRequest,
    filter: Filter | undefined,
    changes: Changes,
    indexedRows: number,
  ): Promise<void> {
    const { query, showing, selected } = request;
    if (showing === this.showing) this.keep(selected);
    else {
      this.opened.clear();
      if (this.ranked?.labels !== changes.labels) this.ranked = undefined;
    }
    [this.showing, this.isByRow] = [showing, query.mode === "list"];
    this.entries = await this.latest.get(String(showing), `${this.table.version} ${changes.results}`, () =>
      this.select(filter, query.order, changes),
    );
    this.tail = this.isByRow && !filter ? Math.max(0, indexedRows - this.entries.knownRows) : 0;
    this.keep(selected);
  }

  get isComplete(): boolean {
    return this.entries!.isComplete;
  }

  get counts(): Pick<Page, "total" | "leftOver" | "matches"> {
    const { samples, leftOver, matches } = this.entries!;
    return { total: samples.length + this.tail, leftOver: leftOver.size, matches };
  }

  slice(from: number, count: number): (SamplePlace & { isLeftOver: boolean })[] {
    const { samples, leftOver, knownRows } = this.entries!;
    const [rows, places] = [this.table.values("row"), this.table.values("sample")];
    return Array.from({ length: Math.max(0, Math.min(count, this.counts.total - from)) }, (_, at) => {
      const index = samples[from + at];
      if (index === undefined)
        return { row: knownRows + from + at - samples.length, attempt: 0, isLeftOver: false };
      return {
        row: rows.get(index) as number,
        attempt: places.get(index) as number,
        isLeftOver: leftOver.has(index),
      };
    });
  }

  /** In the table, a sample that is not listed counts as standing where another of its row does. */
  positionOf({ row, attempt }: SamplePlace): number {
    const { samples, knownRows } = this.entries!;
    if (row >= knownRows) return row < knownRows + this.tail ? samples.length + row - knownRows : -1;
    const [from, to] = this.table.samplesOf(row);
    const own = samples.indexOf(from + attempt);
    return own >= 0 || to - from === 1 ? own : samples.findIndex((index) => index >= from && index < to);
  }

  private keep(selected: SamplePlace | null): void {
    const index = selected && this.entries?.samples[this.positionOf(selected)];
    if (typeof index === "number") this.opened.add(index);
  }

  private rank(order: Query["order"], { results, labels }: Changes): Uint32Array {
    const { table, isByRow } = this;
    const values = order && table.values(order.column);
    const key = JSON.stringify([isByRow, order, table.size, values?.length, values?.isComplete, results]);
    if (this.ranked?.key === key) return this.ranked.samples;
    const all = selectSamples(table);
    const hasPools = isByRow && table.values("row").get(all.length - 1) !== all.length - 1;
    const firsts = hasPools ? firstsOfRows(all, table.values("sample")) : all;
    const samples =
      order && hasAny(values!)
        ? sortByValues(hasPools ? rowValues(table, order.column, all) : values!, firsts, order.isDescending)
        : firsts;
    this.ranked = { key, labels, samples };
    return samples;
  }

  private select(filter: Filter | undefined, order: Query["order"], changes: Changes): Entries {
    const { table, isByRow } = this;
    const ranked = this.rank(order, changes);
    // In the review of a judge, a row opens on its most disputed sample.
    const opensLowest = order?.column === "review_order" ? table.values(order.column) : undefined;
    const { size } = table;
    const [passes, places] = [filter?.over(table), table.values("sample")];
    const lowness = (index: number): number => (opensLowest!.get(index) as number | null) ?? Infinity;
    // By the index under which an entry is ranked: the sample that it opens, plus one.
    const opens = new Uint32Array(size);
    const matches = { rows: 0, samples: 0 };
    for (let index = 0, lastRow = -1; index < size; index++) {
      if (passes && !passes(index)) continue;
      const first = index - (places.get(index) as number);
      const entry = isByRow ? first : index;
      if (opens[entry] === 0 || (opensLowest && lowness(index) < lowness(opens[entry] - 1)))
        opens[entry] = index + 1;
      matches.samples++;
      if (first !== lastRow) matches.rows++;
      lastRow = first;
    }
    const leftOver = new Set<number>();
    for (const index of this.opened) {
      const entry = isByRow ? index - (places.get(index) as number) : index;
      if (opens[entry] > 0) continue;
      opens[entry] = index + 1;
      leftOver.add(index);
    }
    const samples = new Uint32Array((isByRow ? matches.rows : matches.samples) + leftOver.size);
    for (let at = 0, count = 0; at < ranked.length; at++)
      if (opens[ranked[at]] > 0) samples[count++] = opens[ranked[at]] - 1;
    const knownRows = Number(table.values("row").get(size - 1) ?? -1) + 1;
    const isComplete = ["row", ...(filter?.columns ?? [])].every((name) => table.values(name).isComplete);
    return { samples, leftOver, matches, knownRows, isComplete };
  }
}

/** A file is shown worst first before it has any scores. */
function hasAny(values: Values): boolean {
  for (let index = 0; index < values.length; index++) if (values.get(index) !== null) return true;
  return false;
}

function firstsOfRows(all: Uint32Array, places: Values): Uint32Array {
  const firsts = new Uint32Array(all.length);
  let count = 0;
  for (let index = 0; index < all.length; index++) if (places.get(index) === 0) firsts[count++] = index;
  return firsts.subarray(0, count);
}

/** At the index of a row's first sample, the column's aggregate over the row. */
function rowValues(table: SampleTable, name: string, all: Uint32Array): Values {
  const places = table.values("sample");
  function get(first: number): ReturnType<Values["get"]> {
    let end = first + 1;
    while (end < all.length && places.get(end) !== 0) end++;
    return aggregateOf(table, name, all.subarray(first, end));
  }
  return { length: all.length, isComplete: true, get };
}
