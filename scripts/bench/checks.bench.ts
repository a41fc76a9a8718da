import { checkSolution } from "../../src/checks/check-solution";
import { printTable } from "../../src/cli/output";
import { sum } from "../../src/support/numbers";
import { firstWrongTarget } from "../../src/train/examples";
import { withScores } from "../train-builtin/dev-quarter";
import {
  dataFolder,
  type Labelled,
  readDevQuarter,
  readReferences,
  readTrainingSet,
} from "../train-builtin/public-data";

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
const share = (part: number, whole: number): string =>
  whole ? `${part} of ${whole} (${((100 * part) / whole).toFixed(2)}%)` : "–";

const table = [["Set", "First errors proved", "Correct solutions with a finding", "Steps/s"]];
for (const [name, solutions] of Object.entries(sets)) {
  const checked = solutions.map((solution) => ({
    first: firstWrongTarget(solution.targets),
    checks: checkSolution(solution),
  }));
  const flawed = checked.filter(({ first }) => first !== null && first >= 0);
  const proved = flawed.filter(({ first, checks }) => checks[first!].findings.length > 0);
  const clean = checked
    .filter(({ first }) => first === -1)
    .map(({ checks }) => checks.flatMap(({ findings }) => findings));
  const alarms = clean.filter((findings) => findings.length > 0);
  if (process.argv.includes("--list")) for (const [{ message }] of alarms) console.log(`${name}: ${message}`);

  const start = performance.now();
  for (let pass = 0; pass < 3; pass++) solutions.forEach(checkSolution);
  const speed = (3000 * sum(solutions.map(({ steps }) => steps.length))) / (performance.now() - start);
  table.push([
    name,
    share(proved.length, flawed.length),
    share(alarms.length, clean.length),
    speed.toFixed(0),
  ]);
}
printTable(table);
