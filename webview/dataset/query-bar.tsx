import type { VNode } from "preact";
import { readSearch } from "../../src/engine/workbench/query";
import type { Page, Query, WorkbenchStatus } from "../../src/engine/workbench/types";
import { Select } from "../shared/controls";
import { number, plural } from "../shared/format";
import { post } from "../shared/host";
import { ColumnPicker } from "../table/column-picker";
import { SearchBox } from "../table/search-box";
import { leaveControl, type View } from "../table/view";
import { ViewsMenu } from "../table/views-menu";
import type { Navigator } from "./navigator";

interface Props {
  view: View;
  status: WorkbenchStatus;
  page?: Page;
  navigator: Navigator;
}

/** A "+" or "-" for the direction, and a column. */
const NAMED_ORDERS: [string, string][] = [
  ["+worst_order", "Worst first"],
  ["+queue_order", "Labelling queue"],
  ["+review_order", "Review the judge"],
  ["-score", "Best first"],
  ["-steps", "Longest first"],
  ["", "File order"],
];

export function QueryBar({ view, status, page, navigator }: Props): VNode {
  const { mode, order, groupBy } = view.query;
  const { isBlind } = navigator.labeller;
  function choose(change: Partial<Query>): void {
    view.change(change);
    leaveControl();
  }
  const ordered = order ? (order.isDescending ? "-" : "+") + order.column : "";
  const orders = new Map(
    NAMED_ORDERS.filter(([key]) => key !== "+review_order" || status.review.judged > 0 || key === ordered),
  );
  // Whole texts would all have to be held.
  const short = view.columns.filter(
    ({ name, isLong }) =>
      (!isLong || name === "problem" || name === groupBy || name === order?.column) &&
      !name.endsWith("_order"),
  );
  for (const { name } of short)
    for (const [sign, word] of [
      ["+", "ascending"],
      ["-", "descending"],
    ])
      if (!orders.has(sign + name)) orders.set(sign + name, `${name}, ${word}`);
  if (order && !orders.has(ordered)) orders.set(ordered, order.column);
  const presets = status.presets.filter(({ applies, filter }) => applies && !view.has(filter));
  return (
    <div class="query" role="search">
      <div class="row wrap">
        {!isBlind && (
          <div class="segments" role="group" aria-label="Layout">
            {(["list", "table"] as const).map((each) => (
              <button aria-pressed={mode === each} onClick={() => choose({ mode: each })}>
                {each === "list" ? "List" : "Table"}
              </button>
            ))}
          </div>
        )}
        <SearchBox view={view} rowCount={status.rows} onRow={(row) => navigator.open(row)} />
        <div class="row query-choices">
          <Select<string>
            label="Add a filter"
            value=""
            options={[
              ["", "Add a filter"],
              ...presets.map(({ name, filter }): [string, string] => [name, filter.title!]),
            ]}
            onChange={(name) => {
              const preset = presets.find((each) => each.name === name);
              if (preset) view.add(preset.filter);
              leaveControl();
            }}
          />
          <Select
            label="Order"
            value={ordered}
            options={[...orders]}
            onChange={(key) =>
              choose({ order: key ? { column: key.slice(1), isDescending: key[0] === "-" } : null })
            }
          />
          {!isBlind && (
            <Select
              label="Group by"
              value={groupBy ?? ""}
              options={[
                ["", groupBy ? "No groups" : "Group by"],
                ...short.map(({ name }): [string, string] => [name, `By ${name}`]),
              ]}
              onChange={(name) => choose({ groupBy: name || undefined })}
            />
          )}
          {mode === "table" && page && (
            <ColumnPicker view={view} shown={view.query.columns ?? page.columns} />
          )}
          <ViewsMenu view={view} />
        </div>
      </div>
      <SearchHint view={view} status={status} page={page} />
      {page && (page.where || view.query.filters.length > 0) && (
        <Filters view={view} status={status} page={page} />
      )}
    </div>
  );
}

function SearchHint({ view, status, page }: Omit<Props, "navigator">): VNode | null {
  const typed = view.query.search.trim();
  const search = readSearch(typed, view.columns);
  if (search.kind === "row") {
    const exists = search.row !== null && search.row >= 0 && search.row < status.rows;
    return (
      <p class="muted hint" role="status">
        {exists
          ? `Enter opens row ${number(search.row! + 1)}.`
          : `Rows are numbered from 1 to ${number(status.rows)}${status.isIndexed ? "" : " so far"}.`}
      </p>
    );
  }
  if (search.kind !== "expression") return null;
  return (
    <p class="hint" role="status">
      <span class={page?.searchError ? "coloured level-proved" : "muted"}>
        {page?.searchError ?? "Enter keeps this expression as a filter."}
      </span>{" "}
      <button class="link" onClick={() => view.change({ search: `"${typed}"` })}>
        Search for it as text
      </button>
    </p>
  );
}

function Filters({ view, status, page }: Omit<Props, "navigator"> & { page: Page }): VNode {
  const { matches, isPartial, leftOver } = page;
  const rows = `${number(matches.rows)} of ${plural(status.rows, "row")}`;
  return (
    <div class="row wrap filters">
      {view.query.filters.map((filter) => (
        <button
          class="chip filter"
          title={`${filter.where}\nClick to remove this filter`}
          onClick={() => view.remove(filter)}
        >
          <span class="excerpt">{filter.title ?? filter.where}</span> ✕
        </button>
      ))}
      <span class="muted matches" role="status">
        {status.samples > status.surveyed
          ? `${number(matches.samples)} of ${plural(status.samples, "sample")}, in ${rows}`
          : rows}
        {isPartial && " so far"}
      </span>
      {leftOver > 0 && (
        <button
          class="link"
          title="What you opened stays in the list, in italics. It is neither counted nor exported."
          onClick={() => post({ type: "refreshList" })}
        >
          Hide {number(leftOver)} that no longer {leftOver === 1 ? "matches" : "match"}
        </button>
      )}
      <button class="link trailing" onClick={() => view.change({ filters: [], search: "" })}>
        Show all
      </button>
    </div>
  );
}
