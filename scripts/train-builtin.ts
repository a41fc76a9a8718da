import { ALL_FEATURES } from "../src/scoring/builtin/features";
import { BUILTIN_VERSION, bundledFolder } from "../src/scoring/builtin/model-files";
import { logitOf, type StepInput } from "../src/scoring/builtin/network";
import { pickFirstError } from "../src/scoring/first-error";
import { mean, sigmoid } from "../src/support/numbers";
import { seededRandom } from "../src/support/random";
import { guardOutput } from "../src/support/write-guard";
import { writeBuiltin } from "../src/train/builtin-files";
import { bestThreshold } from "../src/train/calibrate";
import { describeF1, meanF1, RULE, type ScoredInSubset, withScores } from "./train-builtin/dev-quarter";
import { readDevQuarter } from "./train-builtin/public-data";
import { crossValidate, featured, inputsOf, placeOnly } from "./train-builtin/recipe";
import { measureScope } from "./train-builtin/scope";
import { readSources } from "./train-builtin/sources";

// Trains the built-in model from MISSTEP_DATA/train into media/builtin, or into the folder given.
const data = process.env.MISSTEP_DATA;
if (!data) {
  console.error("Set MISSTEP_DATA to the folder of public data (see docs/builtin-model.md).");
  process.exit(2);
}
const out = await guardOutput({ path: process.argv[2] ?? bundledFolder(), kind: "folder" });

const solutions = readSources(data, seededRandom(0)).flatMap((source) => {
  console.log(`${source.name}: ${source.solutions.length} solutions`);
  return featured(source);
});
const dev = readDevQuarter(data).map((solution) => ({ solution, inputs: inputsOf(solution) }));

/** Chooses a threshold by the mean F1 of it and its neighbours, which is steadier than its own, and reports. */
async function report(title: string, scored: ScoredInSubset[], highest: number): Promise<number> {
  const merit = (at: number): number =>
    at > highest ? 0 : mean([-0.02, -0.01, 0, 0.01, 0.02].map((by) => meanF1(scored, at + by)));
  const threshold = (await bestThreshold(merit, {}))!;
  console.log(`${title}: ${await describeF1(scored, threshold)}`);
  return threshold;
}

for (const isBaseline of [true, false]) {
  const seen = (input: StepInput | null): StepInput => (isBaseline ? placeOnly(input!) : input!);
  // The editor shows a step as calm from 0.8, so a much higher threshold would flag steps that look right.
  const highest = isBaseline ? 1 : 0.82;
  const name = isBaseline ? "Position and length alone" : "The model";
  const { network, unseen } = await crossValidate(
    solutions.map((solution) => ({ ...solution, inputs: solution.inputs.map(seen) })),
  );
  await report(
    `${name}, cross-validated`,
    unseen.filter(({ isNatural }) => isNatural),
    highest,
  );
  const scored = dev.map(({ solution, inputs }) =>
    withScores(
      solution,
      inputs.map((input) => sigmoid(logitOf(network, seen(input)))),
    ),
  );
  const threshold = await report(`${name}, dev quarter`, scored, highest);
  if (isBaseline) continue;
  const human = unseen.filter(({ domain, targets }) => domain === "human-writing" && !targets.includes(0));
  const flagged = mean(human.map(({ scores }) => Number(pickFirstError(scores, RULE, threshold) !== null)));
  console.log(`Correct human solutions flagged, cross-validated: ${(100 * flagged).toFixed(1)}%`);
  await writeBuiltin(
    out,
    network,
    {
      version: BUILTIN_VERSION,
      name: "builtin",
      rule: RULE,
      threshold,
      also_reads: [],
      features: ALL_FEATURES,
    },
    measureScope(data),
  );
}
console.log(`Wrote ${out}`);
