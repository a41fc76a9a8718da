import { render, type VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Evaluation } from "../src/evaluate/types";
import type { Report, ToReport } from "../src/extension/webview-protocol";
import { Beam } from "./report/beam";
import { BestOfN } from "./report/best-of-n";
import { Comparison } from "./report/comparison";
import { PairEvaluation } from "./report/pair-evaluation";
import { ChangeList, Run } from "./report/run";
import { RunEvaluation } from "./report/run-evaluation";
import { StepEvaluation } from "./report/step-evaluation";
import { Training } from "./report/training";
import { Notice } from "./shared/controls";
import { plural } from "./shared/format";
import { post, useHost } from "./shared/host";
import { Button, Spinner } from "./shared/toolkit";

function ReportPage(): VNode | null {
  const [state, setState] = useState<ToReport>();
  useHost(setState);
  const body = useMemo(() => state?.report && bodyOf(state.report), [state?.report]);
  if (!state) return null;
  const { title, report, progress, error } = state;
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
      return <Run {...report} />;
    case "changes":
      return <ChangeList {...report} />;
    case "beam":
      return <Beam key={report.tree.problem} {...report} />;
    case "comparison":
      return <Comparison {...report} />;
    case "training":
      return <Training {...report} />;
  }
}

function Evaluations({ steps, runs, pairs, unlabelled, failures }: Evaluation): VNode {
  return (
    <>
      {unlabelled > 0 && <Notice>Left out {plural(unlabelled, "row")} without labels.</Notice>}
      {failures.length > 0 && (
        <Notice kind="warning">
          {plural(failures.length, "row")} failed. The first: {failures[0].error}
        </Notice>
      )}
      {runs && <RunEvaluation report={runs} />}
      {steps && <StepEvaluation report={steps} />}
      {pairs && <PairEvaluation report={pairs} />}
    </>
  );
}

render(<ReportPage />, document.body);
