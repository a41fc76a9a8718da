import * as Plot from "@observablehq/plot";
import type { VNode } from "preact";
import type { RunAudit, Trend } from "../../src/audit/types";
import { figure, stepsOf } from "../../src/audit/words";
import { Chart } from "../report/chart";
import { colourOf, lineChart } from "../report/lines";
import { openSamples, stepFilter } from "./links";

interface Line {
  name: string;
  run: RunAudit;
  trend: Trend;
}

const TOGETHER: [kinds: Trend["kind"][], title: string, description: string][] = [
  [["reward", "term"], "Reward", "The total, and each term before its weight."],
  [["accuracy"], "Accuracy", "Correct samples over all samples."],
  [["misreward"], "Rewards that mislead or teach nothing", "The share of all samples."],
  [["length"], "Length", "The mean, in characters."],
  [["fault"], "Failure modes", "The share of all samples."],
];
/** With more lines, their intervals would hide one another. */
const MOST_BANDS = 3;

const isEverSeen = ({ kind, points }: Trend): boolean =>
  !/fault|misreward/.test(kind) || points.some(({ mean }) => mean);

/** One run has its related columns in one chart. Several runs overlay, in a chart for each column. */
function chartsOf(runs: RunAudit[]): { title: string; description: string; lines: Line[] }[] {
  const all = runs.flatMap((run) =>
    run.trends.map((trend) => ({ name: runs.length > 1 ? run.name : trend.title, run, trend })),
  );
  const byColumn = (lines: Line[]): ReturnType<typeof chartsOf> =>
    [...new Set(lines.map(({ trend }) => trend.column))]
      .map((column) => lines.filter(({ trend }) => trend.column === column))
      .filter((own) => own.some(({ trend }) => isEverSeen(trend)))
      .map((own) => ({
        title: own[0].trend.title,
        description: own[0].trend.isShare ? "The share of samples." : "The mean.",
        lines: own,
      }));
  const ofKinds = (kinds: Trend["kind"][]): Line[] => all.filter(({ trend }) => kinds.includes(trend.kind));
  // Each term has a chart of its own then, and those must not push accuracy out of sight.
  const ordered = runs.length > 1 ? [TOGETHER[1], ...TOGETHER.toSpliced(1, 1)] : TOGETHER;
  const usual = ordered.flatMap(([kinds, title, description]) =>
    runs.length > 1
      ? byColumn(ofKinds(kinds))
      : { title, description, lines: ofKinds(kinds).filter(({ trend }) => isEverSeen(trend)) },
  );
  return [...usual, ...byColumn(ofKinds(["other"]))].filter(({ lines }) => lines.length > 0);
}

export function Charts({ runs }: { runs: RunAudit[] }): VNode | null {
  const charts = chartsOf(runs);
  if (charts.length === 0) return null;
  return (
    <>
      <div class="charts">
        {charts.map(({ title, description, lines }) => (
          <Chart
            key={title}
            title={title}
            description={description}
            options={() => plotOf(lines, (line, at) => (runs.length > 1 ? runs.indexOf(line.run) : at))}
            onPick={({ name, x }: { name: string; x: number }) => {
              const { run, trend } = lines.find((line) => line.name === name)!;
              const point = trend.points.find((each) => middleOf(each) === x)!;
              const own =
                trend.kind !== "accuracy" && trend.where ? [{ where: trend.where, title: trend.title }] : [];
              openSamples({
                file: run.path,
                filters: [{ where: run.where, title: run.name }, stepFilter(point), ...own],
              });
            }}
          />
        ))}
      </div>
      <p class="muted">
        Dots are training steps, and a line pools neighbouring ones. A band is the line's 95% interval. A
        dashed line marks where a change starts.
      </p>
    </>
  );
}

const middleOf = ({ from, to }: { from: number; to: number }): number => (from + to) / 2;

function plotOf(lines: Line[], styleOf: (line: Line, at: number) => number): Plot.PlotOptions {
  const { isShare } = lines[0].trend;
  const points = lines.flatMap(({ trend }) => trend.points);
  const means = points.flatMap(({ mean }) => mean ?? []);
  const [least, most] = [Math.min(0, ...means), Math.max(0, ...means)];
  // A few problems give a very wide interval, which must not flatten the lines.
  const margin = (most - least) * 0.15 || (isShare ? 0.05 : 1);
  const domain = [least < 0 ? least - margin : 0, isShare ? Math.min(1, most + margin) : most + margin];
  const within = (value: number | null): number | null =>
    value && Math.min(Math.max(value, domain[0]), domain[1]);
  const behind = lines.flatMap((line, at) => {
    const [{ points, change }, colour] = [line.trend, colourOf(styleOf(line, at))];
    const band = {
      x: middleOf,
      y1: ({ low }: (typeof points)[0]) => within(low),
      y2: ({ high }: (typeof points)[0]) => within(high),
    };
    return [
      (lines.length <= MOST_BANDS - Number(isShare) || at === 0) &&
        Plot.areaY(points, { ...band, fill: colour, fillOpacity: 0.12 }),
      Plot.dot(points, { x: middleOf, y: "mean", fill: colour, fillOpacity: 0.45, r: 1.6 }),
      change && Plot.ruleX([change.since], { stroke: colour, strokeDasharray: "4 3" }),
    ].filter((mark) => typeof mark === "object");
  });
  const series = lines.map((line, at) => ({
    name: line.name,
    style: styleOf(line, at),
    points: line.trend.points.map((point): [number, number | null] => [middleOf(point), point.smooth]),
    tips: line.trend.points.map((point) => `Training step ${stepsOf(point)}: ${figure(point.mean, isShare)}`),
  }));
  const steps = [...new Set(points.map(middleOf))];
  const chart = lineChart(
    series,
    {
      x: { label: "Training step", ticks: steps.length > 8 ? 7 : steps, tickFormat: ",d" },
      y: {
        label: null,
        domain,
        ticks: 5,
        tickFormat: isShare ? (share: number) => `${Number((share * 100).toFixed(1))}%` : undefined,
      },
    },
    ...behind,
  );
  return { ...chart, height: chart.height! - 70 };
}
