import { render, type VNode } from "preact";
import { useState } from "preact/hooks";
import type { AskState } from "../src/extension/webview-protocol";
import { Questioning } from "./ask/questioning";
import { Verify } from "./ask/verify";
import { Notice } from "./shared/controls";
import { post, useHost } from "./shared/host";
import { Button, Spinner } from "./shared/toolkit";

function AskPage(): VNode | null {
  const [state, setState] = useState<AskState>();
  const [verifying, setVerifying] = useState<{ column: string; where?: string }>();
  useHost(setState);
  if (!state) return null;
  const { title, progress, notice, error, column } = state;
  const verified = verifying ?? (column ? { column } : undefined);
  return (
    <main class="column ask">
      <div class="row wrap ask-head">
        <h1>{title}</h1>
        <span class="spacer" />
        {progress && (
          <span class="row muted" role="status">
            <Spinner label="Working" /> {progress}
          </span>
        )}
        {progress && <Button onClick={() => post({ type: "stop" })}>Stop</Button>}
        {verifying && (
          <Button quiet onClick={() => setVerifying(undefined)}>
            Back to the question
          </Button>
        )}
      </div>
      {error && <Notice kind="error">{error}</Notice>}
      {notice && !verified && <Notice>{notice}</Notice>}
      {verified && <Verify {...verified} />}
      <div class="scroller page" hidden={Boolean(verified)}>
        <Questioning state={state} onVerify={setVerifying} />
      </div>
    </main>
  );
}

render(<AskPage />, document.body);
