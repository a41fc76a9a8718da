import type { VNode } from "preact";
import type { Query, RowFilter, SortOrder } from "../../src/engine/workbench/types";
import type { Hunt } from "../../src/groups/types";
import { HUNT_NAMES } from "../groups/hunt-names";
import { Select } from "../shared/controls";
import { Field } from "../shared/toolkit";
import { filterTitle, typedFilter, withFilters } from "./field-filters";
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

const chip = (title: string, without: Partial<Query>): [string, Partial<Query>] => [title, without];

export function QueryBar({
  query,
  fields,
  onQuery,
  navigator,
}: {
  query: Query;
  /** The names of the rows' other fields. */
  fields: string[];
  onQuery(change: Partial<Query>): void;
  navigator: Navigator;
}): VNode {
  const { filters, search, sort, byField, where = [], hunts = [], step, groupBy } = query;
  const typed = typedFilter(search, fields);
  const example = fields.find((name) => /^(?:reward|score|acc)$/.test(name));
  const orders: [string, string][] = [
    ...SORTS,
    ...fields.flatMap((name): [string, string][] => [
      [`+${name}`, `${name}, rising`],
      [`-${name}`, `${name}, falling`],
    ]),
  ];
  const orderOf = (value: string): Partial<Query> =>
    /^[+-]/.test(value)
      ? { byField: { name: value.slice(1), isDescending: value[0] === "-" } }
      : { sort: value as SortOrder, byField: undefined };
  const unused = (Object.entries(FILTERS) as [RowFilter, string][]).filter(
    ([filter]) => !filters.includes(filter),
  );
  // Scores already tell which rows have a proved error.
  const unusedHunts = (Object.entries(HUNT_NAMES) as [Hunt, string][]).filter(
    ([hunt]) => hunt !== "proved" && !hunts.includes(hunt),
  );
  const chips = [
    ...filters.map((one) => chip(FILTERS[one], { filters: filters.filter((other) => other !== one) })),
    ...hunts.map((one) => chip(HUNT_NAMES[one], { hunts: hunts.filter((other) => other !== one) })),
    ...where.map((one) => chip(filterTitle(one), { where: where.filter((other) => other !== one) })),
    ...(step == null ? [] : [chip(`Training step ${step}`, { step: null })]),
  ];
  // After a choice the labelling keys should work again, rather than type into the control.
  const leave = (): void => (document.activeElement as HTMLElement | null)?.blur();
  const rowNumber = /^#(\d+)$/.exec(search.replaceAll(",", ""))?.[1];
  function onKeyDown({ key }: KeyboardEvent): void {
    if (key === "Enter" && rowNumber) navigator.open(Number(rowNumber) - 1);
    if (key === "Enter" && typed) onQuery({ ...withFilters(query, [typed], false), search: "" });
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
        placeholder={`Search, or #12 for row 12${example ? `, or ${example} < 1` : ""}`}
        value={search}
        onInput={(text) => onQuery({ search: text })}
        onKeyDown={onKeyDown}
      />
      <div class="row">
        <Select
          label="Order"
          value={byField ? (byField.isDescending ? "-" : "+") + byField.name : sort}
          options={orders}
          onChange={(value) => choose(orderOf(value))}
        />
        <Select<string>
          label="Add a filter"
          value=""
          options={[["", "Add a filter"], ...unused, ...unusedHunts]}
          onChange={(filter) =>
            filter &&
            choose(
              filter in FILTERS
                ? { filters: [...filters, filter as RowFilter] }
                : { hunts: [...hunts, filter as Hunt] },
            )
          }
        />
        {fields.length > 0 && !navigator.labeller.isBlind && (
          <Select
            label="Group by"
            value={groupBy ?? ""}
            options={[
              ["", groupBy ? "No groups" : "Group by"],
              ...fields.map((name): [string, string] => [name, `By ${name}`]),
            ]}
            onChange={(name) => choose({ groupBy: name || undefined })}
          />
        )}
      </div>
      {typed && <p class="muted">Enter keeps the rows with {filterTitle(typed)}.</p>}
      {chips.length > 0 && (
        <div class="row wrap">
          {chips.map(([title, without]) => (
            <button class="chip filter" title="Remove this filter" onClick={() => onQuery(without)}>
              {title} ✕
            </button>
          ))}
        </div>
      )}
    </div>
  );
}
