import { render, type VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Page, Query, WorkbenchStatus } from "../src/engine/workbench/types";
import type { ToDataset } from "../src/extension/webview-protocol";
import { FieldPicker, type Mapping } from "./dataset/field-picker";
import { Histogram } from "./dataset/histogram";
import { Navigator } from "./dataset/navigator";
import { EVERY_ROW, QueryBar } from "./dataset/query-bar";
import { RowList } from "./dataset/row-list";
import { RowPane } from "./dataset/row-pane";
import { Toolbar } from "./dataset/toolbar";
import { Empty, Notice } from "./shared/controls";
import { number, plural } from "./shared/format";
import { post, recall, remember, useHost } from "./shared/host";
import { Button, Spinner } from "./shared/toolkit";
import { KeyBar } from "./solution/keys";
import { useLabeller } from "./solution/labeller";

const navigator = new Navigator();
addEventListener("keydown", navigator.onKeyDown);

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
  // "#12" names a row, and is no text to look for.
  const asked = { ...query, search: /^#[\d,]*$/.test(query.search) ? "" : query.search.trim() };
  const identity = JSON.stringify(asked);
  useEffect(() => post({ type: "page", query: asked, ...range }), [identity, range]);
  useEffect(() => remember("query", query), [query]);
  const onQuery = (change: Partial<Query>): void => setQuery((old) => ({ ...old, ...change }));
  useEffect(() => wanted && onQuery(wanted), [wanted]);

  const isNarrowed = identity !== JSON.stringify({ ...EVERY_ROW, sort: query.sort });
  return (
    <>
      <Toolbar name={name} status={status} scoring={scoring} navigator={navigator} onQuery={onQuery} />
      <main class="column">
        {status.warning && <Notice kind="warning">{status.warning}</Notice>}
        <div class="workbench">
          <section class="column browser" aria-label="All rows">
            <QueryBar query={query} onQuery={onQuery} navigator={navigator} />
            {status.scored > 0 && !navigator.labeller.isBlind && (
              <Histogram
                bins={status.histogram}
                range={query.scoreRange}
                onRange={(scoreRange) => onQuery({ scoreRange })}
              />
            )}
            {isNarrowed && page && (
              <div class="row muted matches" role="status">
                {number(page.total)} of {plural(status.rows, "row")}
                {page.isPartial && " so far"}
                <span class="spacer" />
                <Button quiet onClick={() => setQuery({ ...EVERY_ROW, sort: query.sort })}>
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
          {navigator.row && <RowPane navigator={navigator} row={navigator.row} />}
        </div>
      </main>
      <KeyBar shortcuts={navigator.shortcuts} />
    </>
  );
}

render(<DatasetPage />, document.body);
