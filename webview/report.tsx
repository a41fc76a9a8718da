import { render, type VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Report, ToReport } from "../src/extension/webview-protocol";
import { AuditReport } from "./audit/audit";
import { Beam } from "./report/beam";
import { BestOfN } from "./report/best-of-n";
import { Comparison } from "./report/comparison";
import { Evaluations } from "./report/evaluation";
import { Training } from "./report/training";
import { Notice } from "./shared/controls";
import { post, useHost } from "./shared/host";
import { Button, Spinner } from "./shared/toolkit";

function ReportPage(): VNode | null {
  const [state, setState] = useState<ToReport>();
  useHost(setState);
  const body = useMemo(() => state?.report && bodyOf(state.report), [state?.report]);
  if (!state) return null;
  const { title, report, progress, error, canRepeat } = state;
  return (
    <main class="scroller page" tabIndex={0}>
      <div class="row wrap">
        <h1>{title}</h1>
        <span class="spacer" />
        {progress && (
          <span class="row muted" role="status">
            <Spinner label="Working" /> {progress}
          </span>
        )}
        {progress && <Button onClick={() => post({ type: "stop" })}>Stop</Button>}
        {!progress && report?.kind === "run" && (
          <Button
            onClick={() => post({ type: "saveHtml" })}
            title="One file that opens in any browser, to share"
          >
            Save HTML
          </Button>
        )}
        {!progress && canRepeat && <Button onClick={() => post({ type: "repeat" })}>Ask again</Button>}
        {!progress && report && <Button onClick={() => post({ type: "saveJson" })}>Save JSON</Button>}
      </div>
      {error && <Notice kind="error">{error}</Notice>}
      {body}
    </main>
  );
}

function bodyOf(report: Report): VNode {
  switch (report.kind) {
    case "evaluation":
      return <Evaluations {...report.evaluation} />;
    case "best-of-n":
      return <BestOfN {...report} />;
    case "run":
      return <AuditReport audit={report.audit} />;
    case "beam":
      return <Beam key={report.tree.problem} {...report} />;
    case "comparison":
      return <Comparison {...report} />;
    case "training":
      return <Training {...report} />;
  }
}

render(<ReportPage />, document.body);
