import { checkSolution } from "../../src/checks/check-solution";
import { printTable } from "../../src/cli/output";
import { stands } from "../../src/scoring/levels";
import { sum } from "../../src/support/numbers";
import { withMends } from "../../src/trace/mends";
import { firstWrongTarget } from "../../src/train/examples";
import { withScores } from "../train-builtin/dev-quarter";
import {
  dataFolder,
  type Labelled,
  readDevQuarter,
  readReferences,
  readTrainingSet,
} from "../train-builtin/public-data";
import { readOtherTexts } from "./other-texts";

// How many first errors the exact checks prove, and how often they speak in a solution labelled correct.
// `--list` prints each such finding.
const data = dataFolder();
if (!data) process.exit(0);

const sets: Record<string, Labelled[]> = {
  "ProcessBench, dev quarter": readDevQuarter(data).map((row) => ({
    ...row,
    targets: withScores(row, []).targets,
  })),
  "MR-GSM8K": readTrainingSet(data, "mr-gsm8k"),
  "GSM8K reference solutions": readReferences(data),
};
for (const [name, solutions] of Object.entries(readOtherTexts(data)))
  sets[name] = solutions.map((solution) => ({ ...solution, targets: solution.steps.map(() => 1) }));
const share = (part: number, whole: number): string =>
  whole ? `${part} of ${whole} (${((100 * part) / whole).toFixed(2)}%)` : "–";

const table = [
  ["Set", "First errors proved", "Correct solutions with a finding that stands", "Steps per CPU second"],
];
for (const [name, solutions] of Object.entries(sets)) {
  const checked = solutions.map((solution) => ({
    first: firstWrongTarget(solution.targets),
    checks: withMends(solution.steps, checkSolution(solution)),
  }));
  const flawed = checked.filter(({ first }) => first !== null && first >= 0);
  const proved = flawed.filter(({ first, checks }) => checks[first!].findings.length > 0);
  const clean = checked
    .filter(({ first }) => first === -1)
    .map(({ checks }) => checks.flatMap(({ findings }) => findings.filter(stands)));
  const alarms = clean.filter((findings) => findings.length > 0);
  if (process.argv.includes("--list")) for (const [{ message }] of alarms) console.log(`${name}: ${message}`);

  const start = process.cpuUsage();
  solutions.forEach(checkSolution);
  const speed = (1e6 * sum(solutions.map(({ steps }) => steps.length))) / process.cpuUsage(start).user;
  table.push([
    name,
    share(proved.length, flawed.length),
    share(alarms.length, clean.length),
    speed.toFixed(0),
  ]);
}
printTable(table);
