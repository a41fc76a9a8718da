import type { VNode } from "preact";
import type { Query, RowFilter, SortOrder } from "../../src/engine/workbench/types";
import { Select } from "../shared/controls";
import { Field } from "../shared/toolkit";
import type { Navigator } from "./navigator";

export const EVERY_ROW: Query = { sort: "worst", filters: [], search: "", scoreRange: null };

const SORTS: [SortOrder, string][] = [
  ["worst", "Worst first"],
  ["queue", "Labelling queue"],
  ["review", "Review the judge"],
  ["best", "Best first"],
  ["longest", "Longest first"],
  ["file", "File order"],
];

const FILTERS: Record<RowFilter, string> = {
  "first-error": "Has a likely error",
  proved: "Has a proved error",
  "right-answer-wrong-step": "Right answer, wrong step",
  disagrees: "Model disagrees with label",
  unlabelled: "Unlabelled",
  labelled: "Labelled",
  conflicts: "Labellers disagree",
  flagged: "Flagged as bad",
  unreadable: "Cannot be read",
};

export function QueryBar({
  query,
  onQuery,
  navigator,
}: {
  query: Query;
  onQuery(change: Partial<Query>): void;
  navigator: Navigator;
}): VNode {
  const { filters, search, sort } = query;
  const unused = (Object.entries(FILTERS) as [RowFilter, string][]).filter(
    ([filter]) => !filters.includes(filter),
  );
  // After a choice the labelling keys should work again, rather than type into the control.
  const leave = (): void => (document.activeElement as HTMLElement | null)?.blur();
  const rowNumber = /^#(\d+)$/.exec(search.replaceAll(",", ""))?.[1];
  function onKeyDown({ key }: KeyboardEvent): void {
    if (key === "Enter" && rowNumber) navigator.open(Number(rowNumber) - 1);
    if (key === "Escape" || (key === "Enter" && rowNumber)) onQuery({ search: "" });
    if (key === "Escape" || key === "Enter") leave();
  }
  function choose(change: Partial<Query>): void {
    onQuery(change);
    leave();
  }
  return (
    <div class="query">
      <Field
        class="search"
        label="Search"
        placeholder="Search, or #12 for row 12"
        value={search}
        onInput={(text) => onQuery({ search: text })}
        onKeyDown={onKeyDown}
      />
      <div class="row">
        <Select label="Order" value={sort} options={SORTS} onChange={(value) => choose({ sort: value })} />
        <Select<RowFilter | "">
          label="Add a filter"
          value=""
          options={[["", "Add a filter"], ...unused]}
          onChange={(filter) => filter && choose({ filters: [...filters, filter] })}
        />
      </div>
      {filters.length > 0 && (
        <div class="row wrap">
          {filters.map((filter) => (
            <button
              class="chip filter"
              title="Remove this filter"
              onClick={() => onQuery({ filters: filters.filter((other) => other !== filter) })}
            >
              {FILTERS[filter]} ✕
            </button>
          ))}
        </div>
      )}
    </div>
  );
}
