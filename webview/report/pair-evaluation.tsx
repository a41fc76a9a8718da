import * as Plot from "@observablehq/plot";
import type { VNode } from "preact";
import { higherFirst } from "../../src/evaluate/higher-first";
import type { BenchmarkScore, PairReport } from "../../src/evaluate/types";
import { Notice } from "../shared/controls";
import { fileName, number, plural } from "../shared/format";
import { Tabs } from "../shared/toolkit";
import { Chart, themeColour } from "./chart";
import { Figure, RowLink, Table } from "./table";

export function PairEvaluation({ report }: { report: PairReport }): VNode {
  const { rows, pairings, files, models, baselines, difference } = report;
  const gap = difference && higherFirst(models, [difference]);
  return (
    <section aria-label="Pairs">
      <p class="muted">
        {plural(pairings, "pairing")} in {plural(rows, "row")}. Figures are in percent, with 95% intervals
        over problems.
      </p>
      <Table
        head={["Model", "Accuracy", "Single-order accuracy", "Position consistency", "Undecided"]}
        rows={[
          ...models.map((model) => [
            model.name,
            ...[model.accuracy, model.singleOrderAccuracy, model.consistency].map((each) => (
              <Figure of={each} />
            )),
            number(model.undecided),
          ]),
          ...baselines.map(({ name, score }) => [name, <Figure of={score} />, "", "", ""]),
          ...(gap ? [[gap.title, <Figure of={gap.differences[0]} />, "", "", ""]] : []),
        ]}
      />
      {files.length > 1 && (
        <Table
          head={["Accuracy by file", ...models.map(({ name }) => name)]}
          rows={files.map(({ file }, at) => [
            fileName(file),
            ...models.map(({ byFile }) => <Figure of={byFile[at]} />),
          ])}
        />
      )}
      <div class="charts">
        <Chart
          title="Accuracy"
          description="How often the chosen response is preferred."
          options={() =>
            bars([...models.map(({ name, accuracy }) => ({ name, score: accuracy.value })), ...baselines])
          }
        />
        {models.flatMap(({ name, benchmarks }) =>
          benchmarks.map((benchmark) => <Benchmark model={name} benchmark={benchmark} />),
        )}
      </div>
      <Tabs
        label="Misses"
        tabs={models.map(({ name, misses }) => ({
          title: `Misses of ${name} (${number(misses.length)})`,
          content: (
            <Table
              head={["Problem", "Row", "Pairings lost"]}
              rows={misses.map((miss) => [
                <RowLink {...miss}>{miss.excerpt}</RowLink>,
                number(miss.row + 1),
                `${miss.lost} of ${miss.pairings}`,
              ])}
            />
          ),
        }))}
      />
    </section>
  );
}

function Benchmark({
  model,
  benchmark: { name, overall, parts, missing },
}: {
  model: string;
  benchmark: BenchmarkScore;
}): VNode {
  return (
    <Chart
      title={`${name}: ${model}`}
      description="By the benchmark's own rules."
      options={() => bars([{ name: "overall", score: overall }, ...parts])}
    >
      {missing.length > 0 && (
        <Notice>
          The files lack {missing.join(", ")}, so this is not comparable with published figures.
        </Notice>
      )}
    </Chart>
  );
}

function bars(scores: { name: string; score: number }[]): Plot.PlotOptions {
  const place = { x: "score", y: "name" };
  return {
    height: 60 + scores.length * 28,
    marginLeft: 170,
    marginRight: 40,
    x: { domain: [0, 1], tickFormat: "%", label: null, grid: true },
    y: { domain: scores.map(({ name }) => name), label: null },
    marks: [
      Plot.barX(scores, { ...place, fill: themeColour("charts-blue") }),
      Plot.text(scores, {
        ...place,
        text: ({ score }) => (score * 100).toFixed(1),
        dx: 5,
        textAnchor: "start",
      }),
    ],
  };
}
