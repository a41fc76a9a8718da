import { join } from "node:path";
import { answersEqual, extractAnswer } from "../../src/answers";
import { printTable } from "../../src/cli/output";
import { auroc } from "../../src/evaluate/auroc";
import { calibrationOf } from "../../src/evaluate/calibration";
import { openBuiltinScorer } from "../../src/scoring/builtin/scorer";
import { rateSolution } from "../../src/scoring/rate";
import type { Rating } from "../../src/scoring/types";
import type { Solution } from "../../src/solution/types";
import { grouped } from "../../src/support/grouped";
import { mean, sum } from "../../src/support/numbers";
import { seededRandom } from "../../src/support/random";
import { judgedSteps } from "../../src/train/calibrate";
import { describeF1, withScores } from "../train-builtin/dev-quarter";
import { dataFolder, type Labelled, readDevQuarter, readRows } from "../train-builtin/public-data";
import { withSlip } from "../train-builtin/slips";
import { readAgentRuns, readOtherTexts } from "./other-texts";

// The bundled model as it ships, through ONNX Runtime: its accuracy, its calm on correct solutions, its speed.
const data = dataFolder();
if (!data) process.exit(0);

const scorer = await openBuiltinScorer();
const percent = (flags: boolean[]): string => `${(100 * mean(flags.map(Number))).toFixed(1)}%`;

async function rateAll(solutions: Solution[]): Promise<Rating[]> {
  const ratings: Rating[] = [];
  for (const solution of solutions) ratings.push(await rateSolution(scorer, solution, {}));
  return ratings;
}

const dev = readDevQuarter(data);
const speeds: string[] = [];
let ratings: Rating[] = [];
for (let pass = 0; pass < 3; pass++) {
  const start = performance.now();
  ratings = await rateAll(dev);
  speeds.push(((1000 * sum(dev.map(({ steps }) => steps.length))) / (performance.now() - start)).toFixed(0));
}
console.log(`Steps/s on the dev quarter (checks, features and model), pass by pass: ${speeds.join(", ")}`);

const scored = dev.map((row, at) =>
  withScores(
    row,
    ratings[at].steps.map(({ score }) => score),
  ),
);
console.log(`Dev quarter: ${await describeF1(scored, scorer.info.threshold)}`);
const steps = judgedSteps(scored).map(({ score, target }) => ({ score, right: target === 1 }));
const { calibration, calibrationError } = calibrationOf(steps);
console.log(
  `Step AUROC ${auroc(steps)!.toFixed(3)}, expected calibration error ${calibrationError!.toFixed(3)}\n`,
);
printTable([
  ["Score", "Steps", "Mean score", "Right"],
  ...calibration.map((bin) => [
    `${bin.from}–${bin.to}`,
    String(bin.steps),
    bin.meanScore.toFixed(2),
    bin.shareRight.toFixed(2),
  ]),
]);

/** The first four samples for each problem of the pools that reach the right answer. */
const correct = ["gsm8k", "math500"].flatMap((pool) =>
  readRows<{ problem: string; gold: string; candidates: { text: string; steps: string[] }[] }>(
    join(data, "eval", "pools", `${pool}.jsonl.gz`),
  ).flatMap(({ problem, gold, candidates }) =>
    candidates
      .filter(({ text }) => answersEqual(extractAnswer(text)?.text ?? "", gold))
      .slice(0, 4)
      .map(({ steps }): Labelled => ({ problem, steps, targets: steps.map(() => 1) })),
  ),
);
const lengthOf = ({ steps: { length } }: Rating): string =>
  length <= 5 ? "1–5" : length <= 10 ? "6–10" : "over 10";
const calmRows = (name: string, all: Rating[]): string[][] =>
  [...grouped(all, lengthOf)]
    .sort()
    .map(([length, members]) => [
      `${name}, ${length} steps`,
      String(members.length),
      percent(members.map(({ firstError }) => firstError !== null)),
      percent(members.map(({ score }) => score !== null && score < 0.5)),
    ]);
console.log();
printTable([
  ["Correct solutions", "Count", "A step flagged", "A step under 0.5"],
  ...calmRows(
    "Dev quarter",
    ratings.filter((_, at) => dev[at].label < 0),
  ),
  ...calmRows("Pools", await rateAll(correct)),
]);

const others = {
  "Dev quarter, right and wrong": dev,
  Pools: correct,
  ...readOtherTexts(data),
  "Agent runs": readAgentRuns(data),
};
const scopeRows = [["Text", "Count", "Declined", "A confident alarm"]];
for (const [name, solutions] of Object.entries(others)) {
  const rated = solutions === dev ? ratings : await rateAll(solutions);
  const alarms = rated.map(({ lowConfidence, firstError }) => !lowConfidence && firstError !== null);
  scopeRows.push([
    name,
    String(rated.length),
    percent(rated.map(({ lowConfidence }) => Boolean(lowConfidence))),
    percent(alarms),
  ]);
}
console.log();
printTable(scopeRows);

const random = seededRandom(1);
const planted = correct.flatMap((solution) => withSlip(solution, random) ?? []);
const outcomes = (await rateAll(planted)).map((rating, at) => ({
  rating,
  slip: planted[at].targets.indexOf(0),
}));
console.log();
printTable([
  ["Slips planted in the pools", "Count", "Picked as the first error", "Lowest score"],
  ...[
    ...grouped(outcomes, ({ rating, slip }) =>
      rating.steps[slip].findings.length > 0 ? "Proved" : "Not provable",
    ),
  ].map(([kind, members]) => [
    kind,
    String(members.length),
    percent(members.map(({ rating, slip }) => rating.firstError === slip)),
    percent(members.map(({ rating, slip }) => rating.steps[slip].score === rating.score)),
  ]),
]);
await scorer.dispose();
