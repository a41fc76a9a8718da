import type { VNode } from "preact";
import type { Audit, RunAudit } from "../../src/audit/types";
import { sizeOf } from "../../src/audit/words";
import { Notice } from "../shared/controls";
import { plural } from "../shared/format";
import { Charts } from "./charts";
import { Compared } from "./comparison";
import { Statements } from "./statements";
import { Bins, PassRates, Terms } from "./tables";

/** The report on runs, in the editor and in a saved file. What went wrong comes first, then the charts, then the rest. */
export function AuditReport({ audit: { runs, comparisons, failures, waiting } }: { audit: Audit }): VNode {
  const isOne = runs.length === 1;
  return (
    <>
      {failures.length > 0 && (
        <Notice kind="warning">
          {plural(failures.length, "row")} cannot be read, and {failures.length === 1 ? "is" : "are"} left
          out. The first: {failures[0].error}
        </Notice>
      )}
      {waiting.length > 0 && <p class="muted">Waiting for the rest of {waiting.join(", ")}.</p>}
      {comparisons.length > 0 && <Compared both={comparisons} />}
      {runs.map((run) => (
        <section key={run.name} aria-label={run.name} class="audited">
          {!isOne && <h2>{run.name}</h2>}
          <p class={comparisons.length > 0 ? undefined : "verdict"}>{sizeOf(run)}</p>
          <Statements run={run} level="warning" />
          {isOne ? <Terms run={run} /> : run.trends.length === 0 && <Details run={run} />}
        </section>
      ))}
      <Charts runs={runs} />
      {runs.map(
        (run) =>
          (isOne || run.trends.length > 0) && (
            <section key={run.name} aria-label={`More on ${run.name}`} class="audited">
              {run.trends.length > 0 && <h2>More on {run.name}</h2>}
              {!isOne && <Terms run={run} />}
              <Details run={run} />
            </section>
          ),
      )}
    </>
  );
}

function Details({ run }: { run: RunAudit }): VNode {
  return (
    <>
      <Statements run={run} level="observation" />
      <Bins run={run} />
      <PassRates run={run} />
      <Statements run={run} level="note" />
    </>
  );
}
