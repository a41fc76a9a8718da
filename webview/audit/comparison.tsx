import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { EvaluationComparison } from "../../src/audit/types";
import { figure, signed, whole } from "../../src/audit/words";
import { RowLink, Table } from "../report/table";
import { plural } from "../shared/format";
import { Button } from "../shared/toolkit";

const KINDS = [
  ["broke", "Regressed"],
  ["mended", "Fixed"],
];

/** `both` are the second evaluation against the first, and the reverse. */
export function Compared({ both }: { both: EvaluationComparison[] }): VNode {
  const [side, setSide] = useState(0);
  const { names, paths, sentences, differences, changes } = both[side];
  return (
    <section aria-label="Comparison">
      <div class="row wrap">
        <span>
          Before: <strong>{names[0]}</strong>. After: <strong>{names[1]}</strong>.
        </span>
        <Button quiet onClick={() => setSide(1 - side)}>
          Swap before and after
        </Button>
      </div>
      <p class="verdict">{sentences[0]}</p>
      <Table
        head={["Mean over the shared problems", "Before", "After", "Change (95% interval)"]}
        rows={differences.map(({ title, isShare, before, after, difference: { mean, low, high } }) => [
          title,
          figure(before, isShare),
          figure(after, isShare),
          `${signed(mean, isShare)} (${signed(low, isShare)} to ${signed(high, isShare)})`,
        ])}
      />
      <p>{sentences[1]}</p>
      <p class="muted">
        A problem is solved if half its samples are correct. Solved in both: {whole(changes.stillRight)}. In
        neither: {whole(changes.stillWrong)}.
        {changes.unmatched > 0 &&
          ` These counts leave out ${plural(changes.unmatched, "problem")} that only one side has, or can grade.`}
      </p>
      {KINDS.map(([kind, title]) => (
        <section aria-label={title}>
          <h2>{title}</h2>
          <Table
            head={["Problem", "Before", "After", "Beyond noise"]}
            rows={changes.changes
              .filter(({ change }) => change === kind)
              .sort((a, b) => a.p - b.p)
              .map(({ problem, before, after, beyondNoise }) => [
                <span class="excerpt" title={problem.slice(0, 600)}>
                  {problem.slice(0, 200)}
                </span>,
                ...[before, after].map(({ row, answer, right, samples }, at) => (
                  <RowLink file={paths[at]} row={row}>
                    {samples > 1 ? `${right} of ${samples} correct` : (answer?.slice(0, 40) ?? "no answer")}
                  </RowLink>
                )),
                beyondNoise ? "yes" : "no",
              ])}
          />
        </section>
      ))}
    </section>
  );
}
