import { CLUSTER_COLUMN } from "../../columns/summary";
import { InputError } from "../../support/errors";
import type { Job } from "../../support/job";
import { LISTED } from "./entries";
import { type Changes, Listing } from "./listing";
import { measuresOf, overviewOf } from "./overview";
import { filterOf } from "./query-filter";
import type { Snapshot } from "./snapshot";
import { Throttled } from "./throttled";
import type { Overview, Page, PageRequest, Query } from "./types";

/** The list has less room for its groups than the table. */
const LIST_MEASURES = ["correct", "reward", "score"];

/** Answers one view's queries on one state of the file. */
export class ViewState {
  private readonly listing: Listing;
  private readonly latestOverview: Throttled<Overview>;

  constructor(
    private readonly name: string,
    private readonly snapshot: Snapshot,
    onStale: () => void,
  ) {
    this.listing = new Listing(snapshot.table, onStale);
    this.latestOverview = new Throttled(onStale);
  }

  async page(request: PageRequest, changes: Changes): Promise<Page> {
    const { index, table, fills, entries } = this.snapshot;
    const { query, from, count, selected } = request;
    const { mode, order, groupBy } = query;
    const columns = this.columnsOf(query);
    const nothing = {
      entries: [],
      total: 0,
      leftOver: 0,
      matches: { rows: 0, samples: 0 },
      selectedAt: -1,
      isPartial: false,
    };
    let applied;
    try {
      applied = filterOf(table, query);
      for (const name of [order?.column, groupBy]) if (name !== undefined) table.catalogue.get(name);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { ...nothing, mode, columns, from, selected, where: "", error: error.message };
    }
    const { filter, where, searchError } = applied;
    const needed = [...(filter?.columns ?? []), ...(order ? [order.column] : [])];
    await fills.want(`${this.name} page`, needed);
    await this.listing.update(request, filter, changes, index.size);
    const shown = mode === "table" ? columns : [...LISTED, ...(order ? [order.column] : [])];
    const listed = {
      ...this.listing.counts,
      selectedAt: selected ? this.listing.positionOf(selected) : -1,
      isPartial: mode === "list" && !filter ? !index.isComplete : !this.listing.isComplete,
    };
    return {
      ...listed,
      mode,
      where,
      searchError,
      columns,
      from,
      selected,
      entries: await entries.read(this.listing.slice(from, count), mode, shown),
    };
  }

  async overview(query: Query, job: Job): Promise<Overview> {
    const { table, fills } = this.snapshot;
    const { mode, groupBy, filters, search } = query;
    const columns = this.columnsOf(query).filter((name) => !table.catalogue.get(name).isLong);
    const distributed = mode === "table" ? columns : ["score"];
    const averaged =
      mode === "table"
        ? columns
        : LIST_MEASURES.filter((name) => this.snapshot.suitable.columns().includes(name));
    const measures = groupBy === undefined ? [] : measuresOf(table, averaged, groupBy);
    const grouping = groupBy === undefined ? [] : [groupBy, CLUSTER_COLUMN, ...measures];
    await fills.want(`${this.name} overview`, [...distributed, ...grouping]);
    const key = JSON.stringify([filters, search, distributed, grouping]);
    return this.latestOverview.get(key, table.version, () =>
      overviewOf(table, query, { distributed, measures }, job),
    );
  }

  /** A remembered column may have gone with the file's last change. */
  private columnsOf({ columns }: Query): string[] {
    const { table, suitable } = this.snapshot;
    return (columns ?? suitable.columns()).filter((name) => table.catalogue.has(name));
  }
}
