import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { BestOfNReport } from "../../src/search/types";
import { Bar, Notice, Select } from "../shared/controls";
import { percent, plural, score } from "../shared/format";
import { post } from "../shared/host";
import { RichText } from "../shared/rich-text";
import { Button } from "../shared/toolkit";
import { Chart } from "./chart";
import { lineChart } from "./lines";
import { Figure, RowLink, Table } from "./table";

const METHODS = [
  ["Best-of-N", "bestOfN"],
  ["Weighted vote", "weightedVote"],
  ["Majority vote", "vote"],
  ["Oracle", "oracle"],
] as const;

export function BestOfN({ report, file }: { report: BestOfNReport; file: string }): VNode {
  const { model, reducer, problems, subsets, curve, match, notes } = report;
  const series = METHODS.map(([name, field]) => ({
    name,
    points: curve.map((point): [number, number] => [point.n, point[field]]),
  }));
  const landmarks = curve.filter(({ n }) => Number.isInteger(Math.log2(n)) || n === curve.at(-1)!.n);
  const axes = {
    x: { label: "Samples (N)", type: "log" as const, base: 2, tickFormat: "d" },
    y: { label: "Accuracy", tickFormat: "%", nice: true },
  };
  return (
    <>
      {match && (
        <p class="verdict">
          <strong>{matchOf(match, model)}</strong>
        </p>
      )}
      {notes.map((note) => (
        <Notice>{note}</Notice>
      ))}
      <div class="charts">
        <Chart
          title="Accuracy against N"
          description={`${plural(problems, "problem")}, ${subsets} random subsets for each N, ${report.outcome ? "one score for each response" : `${reducer} of the step scores`}.`}
          options={() => lineChart(series, axes)}
        />
        <Table
          head={["N", ...METHODS.map(([name]) => name)]}
          rows={landmarks.map((point) => [
            point.n,
            ...METHODS.map(([, field]) => <Figure of={point[field]} />),
          ])}
        />
      </div>
      <Candidates report={report} file={file} />
    </>
  );
}

function Candidates({ report: { ranked }, file }: { report: BestOfNReport; file: string }): VNode {
  const [chosen, choose] = useState(0);
  const { problem, gold, candidates } = ranked[chosen];
  const options = ranked.map((each, at): [number, string] => [
    at,
    `${each.candidates[0].correct ? "✓" : "✗"} ${at + 1}. ${each.problem.slice(0, 70)}`,
  ]);
  return (
    <section aria-label="Candidates">
      <div class="row wrap">
        <h2>Candidates, ranked</h2>
        <Select label="Problem" value={chosen} options={options} onChange={choose} />
        <span class="spacer" />
        <Button onClick={() => post({ type: "exportWinners" })}>Export the winners</Button>
      </div>
      <div class="card">
        <RichText text={problem} />
        <p class="muted">Gold answer: {gold ?? "none"}</p>
      </div>
      <Table
        head={["Solution", "Answer", "Score"]}
        rows={candidates.map((candidate) => [
          <RowLink {...candidate} file={file}>
            <RichText text={candidate.excerpt} inline flat />
          </RowLink>,
          `${candidate.answer?.slice(0, 30) ?? "none"} ${candidate.correct ? "✓" : "✗"}`,
          <span class={candidate.correct ? "level-calm" : "level-proved"}>
            <Bar share={candidate.score ?? 0} /> {score(candidate.score)}
          </span>,
        ])}
      />
    </section>
  );
}

function matchOf({ accuracy, voteN, bestOfN }: BestOfNReport["match"] & object, model: string): string {
  const vote = `the best accuracy of majority voting (${percent(accuracy)}, at N = ${voteN})`;
  return bestOfN === null
    ? `Best-of-N with ${model} never reaches ${vote}.`
    : `Best-of-N with ${model} needs N = ${bestOfN} to reach ${vote}.`;
}
