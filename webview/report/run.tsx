import type { VNode } from "preact";
import type { Changes, Counted, RunPoint, RunReport } from "../../src/groups/types";
import { presetOf } from "../../src/columns/presets";
import { fileName, number, percent, plural, score } from "../shared/format";
import { post } from "../shared/host";
import { AnswerText, Excerpt } from "../shared/rich-text";
import { Chart } from "./chart";
import { lineChart } from "./lines";
import { RowLink, Table } from "./table";

interface Line {
  name: string;
  of(point: RunPoint): number | null;
  /** What a click on it narrows the step's rows to. */
  hunt?: Counted;
}

const shareOf = (hunt: Counted): Line => ({
  name: presetOf(hunt).title,
  hunt,
  of: ({ found, samples, groups }) => found[hunt] / (hunt === "same-reward" ? groups : samples),
});

const CHARTS: { title: string; description: string; isShare?: true; lines: Line[] }[] = [
  {
    title: "Accuracy",
    description: "Against the gold answers; failing those, by the file's verdicts.",
    isShare: true,
    lines: [{ name: "Right answers", of: ({ accuracy }) => accuracy }],
  },
  {
    title: "Reward",
    description: "The mean of what the trainer gave.",
    lines: [{ name: "Reward", of: ({ reward }) => reward }],
  },
  {
    title: "Length",
    description: "The mean, in characters.",
    lines: [{ name: "Characters", of: ({ characters }) => characters }],
  },
  {
    title: "What goes wrong",
    description: "The share of samples.",
    isShare: true,
    lines: (["loop", "cut-off", "proved"] as const).map(shareOf),
  },
  {
    title: "Where the reward teaches nothing, or wrongly",
    description: "Groups whose samples all get one reward give no gradient.",
    isShare: true,
    lines: (["same-reward", "reward-disagrees"] as const).map((hunt) => ({
      ...shareOf(hunt),
      of: (point) => (point.reward === null ? null : shareOf(hunt).of(point)),
    })),
  },
];

export function Run({ run: { total, steps }, file }: { run: RunReport; file: string }): VNode {
  const open = (step: number | null, hunt?: Counted): void => post({ type: "openRows", file, step, hunt });
  const link = (text: string, step: number | null, hunt?: Counted): VNode => (
    <button class="link" title="Open these rows" onClick={() => open(step, hunt)}>
      {text}
    </button>
  );
  const hunts = (Object.keys(total.found) as Counted[]).filter(
    (hunt) => hunt !== "wrong" && total.found[hunt] > 0,
  );
  const [first, last] = [steps[0], steps.at(-1)];
  return (
    <>
      <p class="verdict">
        {plural(total.samples, "sample")} in {plural(total.groups, "group")}
        {steps.length > 1 && `, over ${steps.length} training steps`}.{" "}
        {steps.length > 1 && first.accuracy !== null
          ? `Accuracy goes from ${percent(first.accuracy, 0)} to ${percent(last!.accuracy, 0)}.`
          : total.accuracy !== null && `${percent(total.accuracy)} are right.`}
      </p>
      <div class="row wrap hunts">
        {hunts.map((hunt) => (
          <button class="card" title="Open these rows" onClick={() => open(null, hunt)}>
            {presetOf(hunt).title}: <strong class="link">{number(total.found[hunt])}</strong>
          </button>
        ))}
      </div>
      {steps.length > 1 && <p class="muted">A click on a count or a point opens its rows.</p>}
      <div class="charts">
        {CHARTS.filter(({ lines }) => steps.length > 1 && lines[0].of(total) !== null).map(
          ({ title, description, isShare, lines }) => (
            <Chart
              title={title}
              description={description}
              options={() => {
                const series = lines.map(({ name, of }) => ({
                  name,
                  points: steps.map((point): [number, number | null] => [point.step!, of(point)]),
                }));
                const y = {
                  label: null,
                  zero: true,
                  tickFormat: isShare ? (share: number) => `${Number((share * 100).toFixed(1))}%` : undefined,
                };
                const chart = lineChart(series, {
                  x: {
                    label: "Training step",
                    ticks: steps.length > 8 ? 8 : steps.map(({ step }) => step!),
                    tickFormat: "d",
                  },
                  y,
                });
                return { ...chart, height: chart.height! - 70 };
              }}
              onPick={({ name, x }: { name: string; x: number }) =>
                open(x, lines.find((line) => line.name === name)?.hunt)
              }
            />
          ),
        )}
      </div>
      <Table
        head={[
          "Step",
          "Samples",
          "Right",
          "Reward",
          "Characters",
          ...hunts.map((hunt) => presetOf(hunt).title),
        ]}
        rows={[total, ...steps].map(({ step, samples, accuracy, reward, characters, found }) => [
          link(String(step ?? "All"), step),
          number(samples),
          percent(accuracy),
          score(reward),
          number(Math.round(characters)),
          ...hunts.map((hunt) => (found[hunt] > 0 ? link(number(found[hunt]), step, hunt) : "0")),
        ])}
      />
    </>
  );
}

export function ChangeList({
  changes: { changes, shared, stillRight, stillWrong, unmatched },
  files,
}: {
  changes: Changes;
  files: string[];
}): VNode {
  const [broke, mended] = ["broke", "mended"].map((kind) => changes.filter(({ change }) => change === kind));
  return (
    <>
      <p class="verdict">
        From {fileName(files[0])} to {fileName(files[1])}: <strong>{mended.length} mended</strong> and{" "}
        <strong>{broke.length} broke</strong>, of {plural(shared, "problem")}.
      </p>
      <p class="muted">
        Right in both: {number(stillRight)}. In neither: {number(stillWrong)}. A problem is right if half its
        samples are.
        {unmatched > 0 && ` Left out ${plural(unmatched, "problem")} that only one file has, or can grade.`}
      </p>
      {Object.entries({ Broke: broke, Mended: mended }).map(([title, part]) => (
        <section aria-label={title}>
          <h2>{title}</h2>
          <Table
            head={["Problem", "Before", "After"]}
            rows={part.map(({ problem, before, after }) => [
              <Excerpt text={problem} />,
              ...[before, after].map(({ row, answer, right, samples }, at) => (
                <RowLink file={files[at]} row={row}>
                  {answer === null ? "no answer" : <AnswerText answer={answer} />}
                  {samples > 1 && ` (${right} of ${samples} right)`}
                </RowLink>
              )),
            ])}
          />
        </section>
      ))}
    </>
  );
}
