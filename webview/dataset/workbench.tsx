import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Value } from "../../src/columns/types";
import { valueFilter } from "../../src/engine/workbench/query";
import type { Overview, Page, Query, WorkbenchStatus } from "../../src/engine/workbench/types";
import { Empty, Notice } from "../shared/controls";
import { post } from "../shared/host";
import { Spinner } from "../shared/toolkit";
import { KeyBar } from "../solution/keys";
import { GroupTable } from "../table/group-table";
import { Histogram } from "../table/histogram";
import { SampleTable } from "../table/sample-table";
import { View } from "../table/view";
import type { Navigator } from "./navigator";
import { QueryBar } from "./query-bar";
import { ReadingWarnings } from "./reading";
import { RowList } from "./row-list";
import { RowPane } from "./row-pane";
import { Toolbar } from "./toolbar";

interface Props {
  name: string;
  status: WorkbenchStatus;
  scoring: string | null;
  page?: Page;
  overview?: Overview;
  query: Query;
  onQuery(change: Partial<Query>): void;
  navigator: Navigator;
}

/** An open dataset: its list or its table, and the sample that is open. */
export function Workbench({
  name,
  status,
  scoring,
  page,
  overview,
  onQuery,
  navigator,
  ...props
}: Props): VNode {
  const { isBlind, view: solution } = navigator.labeller;
  // The table is made of what Blind hides.
  const query: Query = isBlind ? { ...props.query, mode: "list" } : props.query;
  const view = new View(query, status.columns, onQuery);
  const [range, setRange] = useState({ from: 0, count: 80 });
  useEffect(() => post({ type: "page", query, ...range }), [JSON.stringify(query), range]);
  useEffect(() => navigator.group.refreshSoon(), [status.generation, status.surveyed, status.scored]);

  const isTable = page?.mode === "table";
  // A file that is one long trace or trajectory needs no list of rows.
  const isAlone =
    !isTable && status.isIndexed && status.rows === 1 && (solution?.trace ?? solution?.moves) !== undefined;
  const scores =
    !isTable && !isBlind && query.groupBy === undefined ? overview?.distributions.score : undefined;
  const list = page && {
    page,
    navigator,
    identity: JSON.stringify([page.where, query.order]),
    onWindow: (from: number, count: number) => setRange({ from, count }),
  };
  function filterBy(field: string, value: Value): void {
    const column = view.column(`fields.${field}`) ?? view.column(field);
    if (column) view.add(valueFilter(column, value));
  }
  return (
    <>
      <Toolbar name={name} status={status} scoring={scoring} navigator={navigator} view={view} />
      <main class="column">
        {status.warning && <Notice kind="warning">{status.warning}</Notice>}
        <ReadingWarnings warnings={status.reading.warnings} />
        {!isAlone && <QueryBar view={view} status={status} page={page} navigator={navigator} />}
        <div class={`workbench${isAlone ? " alone" : isTable ? " with-table" : ""}`}>
          <section class="column browser" aria-label="All rows">
            {query.groupBy !== undefined && overview?.groups && !isBlind && (
              <GroupTable view={view} groups={overview.groups} />
            )}
            {status.hasScores && scores?.isRanges && (
              <Histogram view={view} column={view.column("score")!} bins={scores.buckets} />
            )}
            {list && isTable && <SampleTable {...list} view={view} status={status} overview={overview} />}
            {list && !isTable && page.total > 0 && (
              <RowList {...list} rowCount={status.rows} order={query.order} />
            )}
            {page?.total === 0 && (page.where !== "" || page.error) && <NothingListed page={page} />}
          </section>
          {navigator.row && <RowPane navigator={navigator} row={navigator.row} onFilter={filterBy} />}
          {navigator.row && isTable && (
            <button
              class="icon close-pane"
              aria-label="Close the sample"
              title="Close the sample"
              onClick={() => post({ type: "close" })}
            >
              ✕
            </button>
          )}
        </div>
      </main>
      {(navigator.row || !isTable) && <KeyBar keyboard={navigator.keyboard} />}
    </>
  );
}

function NothingListed({ page: { error, isPartial } }: { page: Page }): VNode {
  return (
    <Empty
      title={error ? "This view cannot be shown" : isPartial ? "Looking for matches" : "No sample matches"}
    >
      {error ? <Notice kind="error">{error}</Notice> : isPartial && <Spinner label="Looking" />}
    </Empty>
  );
}
