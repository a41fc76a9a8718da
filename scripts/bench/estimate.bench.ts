import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { printTable } from "../../src/cli/output";
import { percent } from "../../src/cli/reports/format";
import { grouped } from "../../src/support/grouped";
import { mean } from "../../src/support/numbers";
import { seededRandom, shuffled } from "../../src/support/random";
import { JUDGES, LABELS, measured, RATES, type Setting, simulated } from "./coverage-simulation";

// The coverage and width of `misstep estimate`'s interval. Give a number of trials to change it.
const trials = Number(process.argv[2] ?? 1000);
const random = seededRandom(1);
const simulate = (setting: Setting): ReturnType<typeof measured> =>
  measured(() => simulated(setting, random), setting.rate, trials);

printTable([
  [
    "Judge, on 1,000 samples",
    "Least coverage, %",
    ...LABELS.map((labels) => `Width at 30%, ${labels} labels`),
  ],
  ...Object.entries(JUDGES).map(([name, judge]) => {
    const results = RATES.map((rate) =>
      LABELS.map((labels) => simulate({ rate, labels, judge, samples: 1000 })),
    );
    const least = Math.min(...results.flat().map(({ coverage }) => coverage));
    return [name, percent(least), ...results[RATES.indexOf(0.3)].map(({ width }) => width.toFixed(2))];
  }),
]);
const clustered = simulate({
  rate: 0.3,
  labels: 150,
  judge: JUDGES["95% accurate"],
  samples: 1000,
  perProblem: 8,
});
console.log(
  `With 8 samples of each problem that share their truth: coverage ${percent(clustered.coverage)}%.`,
);

interface Labelled {
  query_index: number;
  sample_index: number;
  step_labels: Record<string, number> | null;
  run: string;
}

function read(name: string): Labelled[] {
  const text = gunzipSync(
    readFileSync(join(process.env.MISSTEP_DATA!, "agents", `agentprocessbench-${name}.jsonl.gz`)),
  );
  return text
    .toString()
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

if (process.env.MISSTEP_DATA) {
  const keyOf = (run: Labelled): string => `${run.query_index} ${run.sample_index}`;
  const steps = read("hotpotqa").flatMap((run) =>
    Object.entries(run.step_labels!).map(([step, label]) => ({ run, step, isWrong: Number(label === -1) })),
  );
  const [rate, problems] = [
    mean(steps.map(({ isWrong }) => isWrong)),
    steps.map(({ run }) => run.query_index),
  ];
  console.log(
    `\nPeople call ${percent(rate)}% of ${steps.length} steps wrong. Each trial has 100 of their labels.`,
  );
  printTable([
    ["Recorded judge", "Raw rate, %", "Coverage, %", "Width", "Coverage by problem, %"],
    ...[...grouped(read("judges"), ({ run }) => run)].map(([name, runs]) => {
      const labels = new Map(runs.map((run) => [keyOf(run), run.step_labels]));
      const predicted = steps.map(({ run, step }) => Number(labels.get(keyOf(run))?.[step] === -1));
      const draw = (): (number | null)[] => {
        const drawn = new Set(shuffled(steps, random).slice(0, 100));
        return steps.map((step) => (drawn.has(step) ? step.isWrong : null));
      };
      const plain = measured(() => ({ predicted, truth: draw() }), rate, trials);
      const byProblem = measured(() => ({ predicted, truth: draw(), problems }), rate, trials);
      return [
        name,
        percent(mean(predicted)),
        percent(plain.coverage),
        plain.width.toFixed(2),
        percent(byProblem.coverage),
      ];
    }),
  ]);
} else console.log("Set MISSTEP_DATA to measure the 20 recorded judges too.");
