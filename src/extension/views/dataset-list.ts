import { randomUUID } from "node:crypto";
import type { SamplePlace } from "../../engine/groups/types";
import type { Bench } from "../../engine/protocol";
import { DEFAULT_QUERY } from "../../engine/workbench/query";
import type { Overview, Page, Query } from "../../engine/workbench/types";
import type { Context } from "../context";

export interface Window {
  from: number;
  count: number;
}

/** What decides which entries there are, and their order. */
const entriesOf = ({ mode, filters, search, order }: Query): string =>
  JSON.stringify([mode, filters, search.startsWith("#") ? "" : search.trim(), order]);

/** A view's query, and the engine's answers to it. */
export class DatasetList {
  query = DEFAULT_QUERY;
  window: Window = { from: 0, count: 60 };
  private readonly view = randomUUID();
  private showing = 0;
  private readonly layoutKey: string;

  constructor(
    private readonly context: Context,
    path: string,
    readonly bench: () => Promise<Bench>,
  ) {
    this.layoutKey = `layout ${path}`;
    this.query = { ...this.query, ...this.layout };
  }

  /** As this file was last shown. Filters are not part of it: a file must not open with most of it missing. */
  get layout(): Partial<Query> {
    return this.context.extension.globalState.get<Partial<Query>>(this.layoutKey) ?? {};
  }

  /** True if that makes it another list. */
  setQuery(query: Query): boolean {
    const isOther = entriesOf(query) !== entriesOf(this.query);
    if (isOther) this.refresh();
    const { filters: _filters, search: _search, ...layout } = (this.query = query);
    if (JSON.stringify(layout) !== JSON.stringify(this.layout))
      void this.context.extension.globalState.update(this.layoutKey, layout);
    return isOther;
  }

  /** Lets go of the entries that stayed only because they were opened. */
  refresh(): void {
    this.showing++;
  }

  async page(window: Window = { from: 0, count: 0 }, selected?: SamplePlace): Promise<Page> {
    const bench = await this.bench();
    const { view, showing, query } = this;
    const place = selected ? { row: selected.row, attempt: selected.attempt } : null;
    return this.context.files.call("readPage", {
      ...bench,
      view,
      showing,
      query,
      ...window,
      selected: place,
    });
  }

  async overview(): Promise<Overview> {
    return this.context.files.call("readOverview", {
      ...(await this.bench()),
      view: this.view,
      query: this.query,
    });
  }
}
