import type { VNode } from "preact";
import type { LabelReport } from "../../src/evaluate/types";
import { Notice } from "../shared/controls";
import { number, plural } from "../shared/format";
import { RichText } from "../shared/rich-text";
import { Figure, RowLink, Table } from "./table";

const stepWords = (step: number | null): string =>
  step === null ? "no answer" : step < 0 ? "no error" : `step ${step + 1}`;

export function RunEvaluation({ report: { counts, models, baseline } }: { report: LabelReport }): VNode {
  const best = models.toSorted((a, b) => b.stepAccuracy.value - a.stepAccuracy.value);
  return (
    <>
      <p class="muted">
        {plural(counts.runs, "run")} with {plural(counts.steps, "labelled step")}: {number(counts.good)} good,{" "}
        {number(counts.neutral)} neutral and {number(counts.wrong)} wrong. In brackets are 95% intervals.
      </p>
      {models.some(({ kind, unanswered }) => kind === "builtin" && unanswered > 0) && (
        <Notice>
          The built-in model does not rate an agent's steps. Choose a judge, or labels that were recorded in
          another file.
        </Notice>
      )}
      <Table
        head={["Labels by", "Step accuracy", "First-error accuracy", "No answer"]}
        rows={[...best, baseline].map(({ name, stepAccuracy, firstErrorAccuracy, unanswered }) => [
          name,
          <Figure of={stepAccuracy} />,
          <Figure of={firstErrorAccuracy} />,
          unanswered,
        ])}
      />
      <h2>First errors that {best[0].name} misses</h2>
      <Table
        head={["Task", "Labelled", "Named"]}
        rows={best[0].misses.map((miss) => [
          <RowLink {...miss}>
            <RichText text={miss.excerpt} inline flat />
          </RowLink>,
          stepWords(miss.gold),
          stepWords(miss.predicted),
        ])}
      />
    </>
  );
}
