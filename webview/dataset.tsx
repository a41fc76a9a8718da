import { render, type VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { DEFAULT_QUERY } from "../src/engine/workbench/query";
import type { Query } from "../src/engine/workbench/types";
import type { DatasetState, ToDataset } from "../src/extension/webview-protocol";
import { FieldPicker, type Mapping } from "./dataset/field-picker";
import { pageNavigator } from "./dataset/page-navigator";
import { Workbench } from "./dataset/workbench";
import { Empty, Notice } from "./shared/controls";
import { post, recall, remember, useHost } from "./shared/host";
import { Button, Spinner } from "./shared/toolkit";
import { useLabeller } from "./solution/keys";

const navigator = pageNavigator();

function DatasetPage(): VNode {
  const [state, setState] = useState<DatasetState>({ scoring: null, failure: null });
  const [mapping, setMapping] = useState<Mapping>();
  const [query, setQuery] = useState(DEFAULT_QUERY);
  const onQuery = (change: Partial<Query>): void =>
    setQuery((old) => {
      remember("view", { ...old, ...change });
      return { ...old, ...change };
    });
  useLabeller(navigator.labeller);
  useHost((message: ToDataset) => {
    if (message.type === "row") navigator.receive(message);
    else if (message.type === "nextRow") navigator.prepare(message.row);
    else if (message.type === "fields") setMapping(message);
    // After a reload of the window, this very view's query comes before the file's last layout.
    else if (message.type === "query")
      onQuery(message.isRemembered ? recall("view", message.change) : message.change);
    else {
      navigator.page = message.change.page ?? navigator.page;
      setState((old) => ({ ...old, ...message.change }));
    }
  });
  useEffect(() => post({ type: "drawn" }), [state]);

  const { name, status, failure } = state;
  if (mapping) return <FieldPicker mapping={mapping} onClose={() => setMapping(undefined)} />;
  if (status && !failure)
    return <Workbench {...{ ...state, name: name!, status, query, onQuery, navigator }} />;
  return (
    <main>
      <Empty title={failure ? "This file cannot be opened as a dataset" : "Opening"}>
        {failure ? <Notice kind="error">{failure}</Notice> : <Spinner label="Opening" />}
        {failure && <p>Fix the file, and it opens here by itself.</p>}
        {failure && (
          <Button onClick={() => post({ type: "previewFields" })}>Choose its encoding and fields</Button>
        )}
      </Empty>
    </main>
  );
}

render(<DatasetPage />, document.body);
