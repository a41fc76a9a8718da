import { render, type VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { isNarrowed } from "../src/engine/workbench/query";
import type { Page, Query, WorkbenchStatus } from "../src/engine/workbench/types";
import type { ToDataset } from "../src/extension/webview-protocol";
import { typedFilter, withFilters } from "./dataset/field-filters";
import { FieldGroups } from "./dataset/field-groups";
import { FieldPicker, type Mapping } from "./dataset/field-picker";
import { Histogram } from "./dataset/histogram";
import { pageNavigator } from "./dataset/page-navigator";
import { EVERY_ROW, QueryBar } from "./dataset/query-bar";
import { ReadingWarnings } from "./dataset/reading";
import { RowList } from "./dataset/row-list";
import { RowPane } from "./dataset/row-pane";
import { Toolbar } from "./dataset/toolbar";
import { Empty, Notice } from "./shared/controls";
import { number, plural } from "./shared/format";
import { post, recall, remember, useHost } from "./shared/host";
import { Button, Spinner } from "./shared/toolkit";
import { KeyBar, useLabeller } from "./solution/keys";

const navigator = pageNavigator();

interface State {
  name?: string;
  status?: WorkbenchStatus;
  failure?: string;
  scoring: string | null;
  page?: Page;
  mapping?: Mapping;
  /** A change of the query that a command asked for. */
  wanted?: Partial<Query>;
}

function DatasetPage(): VNode {
  const [state, setState] = useState<State>({ scoring: null });
  const update = (change: Partial<State>): void => setState((old) => ({ ...old, ...change }));
  useLabeller(navigator.labeller);
  useHost((message: ToDataset) => {
    if (message.type === "row") navigator.receive(message);
    else if (message.type === "nextRow") navigator.prepare(message.row);
    else if (message.type === "status")
      update({ name: message.name, status: message.status, failure: undefined });
    else if (message.type === "failure") update({ failure: message.message });
    else if (message.type === "scoring") update({ scoring: message.progress });
    else if (message.type === "fields") update({ mapping: message });
    else if (message.type === "query") update({ wanted: message.change });
    else update({ page: (navigator.page = message.page) });
  });

  const { name, status, failure, mapping } = state;
  if (mapping) return <FieldPicker mapping={mapping} onClose={() => update({ mapping: undefined })} />;
  if (status && !failure) return <Workbench {...state} name={name!} status={status} />;
  return (
    <main>
      <Empty title={failure ? "This file cannot be opened as a dataset" : "Opening"}>
        {failure ? <Notice kind="error">{failure}</Notice> : <Spinner label="Opening" />}
        {failure && <p>Mend the file, and it opens here by itself.</p>}
        {failure && (
          <Button onClick={() => post({ type: "previewFields" })}>Choose its encoding and fields</Button>
        )}
      </Empty>
    </main>
  );
}

function Workbench({
  name,
  status,
  scoring,
  page,
  wanted,
}: State & { name: string; status: WorkbenchStatus }): VNode {
  const [query, setQuery] = useState(recall("query", EVERY_ROW));
  const [range, setRange] = useState({ from: 0, count: 80 });
  const fields = status.reading.other;
  // "#12" names a row and "reward < 1" a filter: neither is a text to look for.
  const isText = !/^#[\d,]*$/.test(query.search) && typedFilter(query.search, fields) === undefined;
  const asked = { ...query, search: isText ? query.search.trim() : "" };
  const identity = JSON.stringify(asked);
  useEffect(() => post({ type: "page", query: asked, ...range }), [identity, range]);
  useEffect(() => remember("query", query), [query]);
  const onQuery = (change: Partial<Query>): void => setQuery((old) => ({ ...old, ...change }));
  useEffect(() => wanted && onQuery(wanted), [wanted]);
  useEffect(() => navigator.group.refreshSoon(), [status.generation, status.surveyed, status.scored]);

  const { sort, byField, groupBy } = asked;
  const { isBlind, view } = navigator.labeller;
  // A file that is one long trace or run needs no list of rows.
  const isAlone = status.isIndexed && status.rows === 1 && (view?.trace ?? view?.moves) !== undefined;
  return (
    <>
      <Toolbar name={name} status={status} scoring={scoring} navigator={navigator} onQuery={onQuery} />
      <main class="column">
        {status.warning && <Notice kind="warning">{status.warning}</Notice>}
        <ReadingWarnings warnings={status.reading.warnings} />
        <div class={`workbench${isAlone ? " alone" : ""}`}>
          <section class="column browser" aria-label="All rows">
            <QueryBar query={query} fields={fields} onQuery={onQuery} navigator={navigator} />
            {groupBy !== undefined && page?.groups && !isBlind && (
              <FieldGroups name={groupBy} groups={page.groups} query={query} onQuery={onQuery} />
            )}
            {status.histogram.some(Boolean) && !isBlind && groupBy === undefined && (
              <Histogram
                bins={status.histogram}
                range={query.scoreRange}
                onRange={(scoreRange) => onQuery({ scoreRange })}
              />
            )}
            {isNarrowed(asked) && page && (
              <div class="row muted matches" role="status">
                {number(page.total)} of {plural(status.rows, "row")}
                {page.isPartial && " so far"}
                <span class="spacer" />
                <Button quiet onClick={() => setQuery({ ...EVERY_ROW, sort, byField, groupBy })}>
                  Show all
                </Button>
              </div>
            )}
            {page && page.total > 0 && (
              <RowList
                page={page}
                rowCount={status.rows}
                navigator={navigator}
                identity={identity}
                onWindow={(from, count) => setRange({ from, count })}
              />
            )}
          </section>
          {!navigator.row && page?.total === 0 && isNarrowed(asked) && (
            <Empty title={page.isPartial ? "Looking for such rows" : "No row is like that"}>
              {page.isPartial && <Spinner label="Looking" />}
            </Empty>
          )}
          {navigator.row && (
            <RowPane
              navigator={navigator}
              row={navigator.row}
              onFilter={(filter) => onQuery(withFilters(query, [filter]))}
            />
          )}
        </div>
      </main>
      <KeyBar keyboard={navigator.keyboard} />
    </>
  );
}

render(<DatasetPage />, document.body);
