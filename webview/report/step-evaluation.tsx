import * as Plot from "@observablehq/plot";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { higherFirst } from "../../src/evaluate/higher-first";
import type { StepReport, StepResult } from "../../src/evaluate/types";
import { fileName, number, plural, score } from "../shared/format";
import { post } from "../shared/host";
import { Button, Tabs } from "../shared/toolkit";
import { Chart } from "./chart";
import { lineChart } from "./lines";
import { Figure, RowLink, Table } from "./table";

export function StepEvaluation({ report }: { report: StepReport }): VNode {
  const { counts, files, models, baseline, difference } = report;
  const all = [...models, baseline];
  const gap = difference && higherFirst(models, [difference.f1, difference.auroc]);
  return (
    <section aria-label="Steps">
      <p class="muted">
        {plural(counts.solutions, "solution")}, {number(counts.flawed)} with an error;{" "}
        {plural(counts.steps, "labelled step")}, {number(counts.wrongSteps)} wrong. F1 and accuracy are in
        percent, and AUROC is from 0 to 1. In brackets are 95% intervals over problems.
      </p>
      <Table
        head={[
          "Model",
          "ProcessBench F1",
          "Accuracy, with an error",
          "Accuracy, error-free",
          "Step AUROC",
          "Step accuracy",
        ]}
        rows={[
          ...all.map(({ name, overall }) => [
            name,
            <Figure of={overall.f1} />,
            <Figure of={overall.flawedAccuracy} />,
            <Figure of={overall.cleanAccuracy} />,
            <Figure of={overall.auroc} digits={3} />,
            <Figure of={overall.stepAccuracy} />,
          ]),
          ...(gap
            ? [
                [
                  gap.title,
                  <Figure of={gap.differences[0]} />,
                  "",
                  "",
                  <Figure of={gap.differences[1]} digits={3} />,
                  "",
                ],
              ]
            : []),
        ]}
      />
      {files.length > 1 && (
        <Table
          head={["F1 by file", "Solutions", ...all.map(({ name }) => name)]}
          rows={files.map(({ file, solutions }, at) => [
            fileName(file),
            number(solutions),
            ...all.map(({ byFile }) => <Figure of={byFile[at].f1} />),
          ])}
        />
      )}
      <div class="charts">
        {models.map((model, at) => model.scores && <Sweep model={model} index={at} />)}
        {models.some(({ scores }) => scores) && <Calibration models={models} />}
      </div>
      <Tabs
        label="Misses"
        tabs={models.map((model) => ({
          title: `Misses of ${model.name} (${number(model.misses.length)})`,
          content: <Misses model={model} />,
        }))}
      />
    </section>
  );
}

function Sweep({ model, index }: { model: StepResult; index: number }): VNode {
  const { sweep, best, threshold } = model.scores!;
  const [picked, pick] = useState(best);
  const series = (
    [
      ["F1", "f1"],
      ["Accuracy, with an error", "flawedAccuracy"],
      ["Accuracy, error-free", "cleanAccuracy"],
    ] as const
  ).map(([name, field]) => ({
    name,
    points: sweep.map((point): [number, number | null] => [point.threshold, point[field]]),
  }));
  const axes = {
    x: { label: "Threshold", domain: [0, 1] },
    y: { label: "Share", domain: [0, 1], tickFormat: "%" },
  };
  const inUse = (): Plot.Markish[] => [
    Plot.ruleX([threshold], { strokeDasharray: "4 3" }),
    Plot.text(["in use"], { x: threshold, frameAnchor: "top", dy: -14 }),
  ];
  return (
    <Chart
      title={`Threshold of ${model.name}`}
      description={`${score(threshold)} is in use. Click the plot to pick another. A threshold that is tuned on these rows will usually do worse on new ones.`}
      options={() => lineChart(series, axes, ...inUse())}
      onPick={({ x }: { x: number }) => pick(sweep.find((point) => point.threshold === x) ?? picked)}
    >
      {picked && (
        <div class="row wrap">
          <Button onClick={() => post({ type: "useThreshold", model: index, threshold: picked.threshold })}>
            Use this threshold
          </Button>
          {score(picked.threshold)} gives F1 <Figure of={picked.f1} />
          {picked === best && ", the best"}
        </div>
      )}
    </Chart>
  );
}

function Calibration({ models }: { models: StepResult[] }): VNode {
  const scored = models.filter(({ scores }) => scores);
  const series = scored.map(({ name, scores }) => ({
    name,
    points: scores!.calibration.map((bin): [number, number] => [bin.meanScore, bin.shareRight]),
  }));
  const axes = {
    x: { label: "Score", domain: [0, 1] },
    y: { label: "Steps that are right", domain: [0, 1], tickFormat: "%" },
  };
  const errors = scored
    .map(({ name, scores }) => `${scores!.calibrationError?.toFixed(3) ?? "unknown"} for ${name}`)
    .join(", ");
  const diagonal = (): Plot.Markish =>
    Plot.line(
      [
        [0, 0],
        [1, 1],
      ],
      { strokeDasharray: "4 3", strokeWidth: 1 },
    );
  return (
    <Chart
      title="Calibration"
      description={`A well-calibrated model lies on the diagonal. The expected calibration error (ECE) is ${errors}.`}
      options={() => lineChart(series, axes, diagonal())}
    />
  );
}

function Misses({ model }: { model: StepResult }): VNode {
  const words = (step: number | null): string =>
    step === null ? "no answer" : step < 0 ? "no error" : `step ${step + 1}`;
  return (
    <Table
      head={["Problem", "Row", "Labelled", "Predicted"]}
      rows={model.misses.map((miss) => [
        <RowLink {...miss}>{miss.excerpt}</RowLink>,
        number(miss.row + 1),
        words(miss.gold),
        words(miss.predicted),
      ])}
    />
  );
}
