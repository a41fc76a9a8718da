import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { CitedSample, RunAudit, Statement } from "../../src/audit/types";
import { figure } from "../../src/audit/words";
import { plural } from "../shared/format";
import { isInEditor, post } from "../shared/host";
import { SamplesLink } from "./links";

const FACT_NAMES: Record<string, string> = { train_step: "training step", gold: "gold answer" };

export function Statements({ run, level }: { run: RunAudit; level: Statement["level"] }): VNode | null {
  const statements = run.statements.filter((statement) => statement.level === level);
  if (statements.length === 0) return null;
  return (
    <ul class={`statements ${level}`}>
      {statements.map((statement) => (
        // A followed run's counts change, and the examples that are open must stay so.
        <Said key={statement.text.replace(/[\d.,%]+/g, "")} statement={statement} file={run.path} />
      ))}
    </ul>
  );
}

function Said({
  statement: { text, detail, where, samples, cited },
  file,
}: {
  statement: Statement;
  file: string;
}): VNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <li>
      <span class="point">{text}</span> {detail && <span class="muted">{detail} </span>}
      <span class="actions">
        {where && isInEditor && (
          <SamplesLink file={file} filters={[{ where, title: where }]}>
            Open {samples === undefined ? "the samples" : plural(samples, "sample")}
          </SamplesLink>
        )}
        {cited.length > 0 && (
          <button class="link" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            {isOpen ? "Hide" : "Show"} {plural(cited.length, "example")}
          </button>
        )}
      </span>
      {isOpen && (
        <div class="cited">
          {cited.map((sample) => (
            <Cited sample={sample} file={file} />
          ))}
          {!isInEditor && where && (
            <p class="muted">
              To see them all, filter the run by <code>{where}</code>
            </p>
          )}
        </div>
      )}
    </li>
  );
}

function Cited({
  sample: { row, sample, problem, response, facts },
  file,
}: {
  sample: CitedSample;
  file: string;
}): VNode {
  const place = `Row ${row + 1}${sample > 0 ? `, sample ${sample + 1}` : ""}`;
  const textOf = (value: unknown): string =>
    typeof value === "number" && !Number.isInteger(value) ? figure(value) : String(value);
  return (
    <div class="card">
      <div class="row wrap">
        {isInEditor ? (
          <button class="link" onClick={() => post({ type: "openRow", file, row, attempt: sample })}>
            {place}
          </button>
        ) : (
          <strong>{place}</strong>
        )}
        {Object.entries(facts).map(([name, value]) => (
          <span class="chip">
            {name === "correct"
              ? value
                ? "correct"
                : "wrong"
              : `${FACT_NAMES[name] ?? name.replace(/^rewards\./, "")} ${textOf(value)}`}
          </span>
        ))}
      </div>
      <p class="asked">{problem}</p>
      <pre tabIndex={0}>{response || "(an empty reply)"}</pre>
    </div>
  );
}
