import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Evaluation, Reports } from "../../src/evaluate/types";
import { Notice } from "../shared/controls";
import { plural } from "../shared/format";
import { Button } from "../shared/toolkit";
import { PairEvaluation } from "./pair-evaluation";
import { RunEvaluation } from "./run-evaluation";
import { StepEvaluation } from "./step-evaluation";

export function Evaluations(evaluation: Evaluation): VNode {
  const { trainedOn, unseen, conflicts, unlabelled, flagged, failures } = evaluation;
  return (
    <>
      {trainedOn.map(({ warning }) => warning && <Notice kind="warning">{warning}</Notice>)}
      {conflicts.summary && <Notice>{conflicts.summary}</Notice>}
      {unlabelled > 0 && <Notice>Left out {plural(unlabelled, "row")} without labels.</Notice>}
      {flagged > 0 && <Notice>Left out {plural(flagged, "row")} flagged as a bad problem.</Notice>}
      {failures.length > 0 && (
        <Notice kind="warning">
          {plural(failures.length, "row")} failed. The first: {failures[0].error}
        </Notice>
      )}
      {unseen ? <UnseenFirst unseen={unseen} all={evaluation} /> : <Figures {...evaluation} />}
    </>
  );
}

/** One set of figures at a time, so that the flattering ones are not read for the others. */
function UnseenFirst({ unseen, all }: { unseen: Reports; all: Reports }): VNode {
  const [showsAll, setShowsAll] = useState(false);
  return (
    <>
      <div class="row wrap" role="group" aria-label="Problems">
        <Button pressed={!showsAll} onClick={() => setShowsAll(false)}>
          Unseen problems
        </Button>
        <Button pressed={showsAll} onClick={() => setShowsAll(true)}>
          All problems, with those trained on
        </Button>
      </div>
      <Figures key={showsAll} {...(showsAll ? all : unseen)} />
    </>
  );
}

function Figures({ steps, runs, pairs }: Reports): VNode {
  return (
    <>
      {runs && <RunEvaluation report={runs} />}
      {steps && <StepEvaluation report={steps} />}
      {pairs && <PairEvaluation report={pairs} />}
    </>
  );
}
