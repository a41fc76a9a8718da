import { printTable } from "../../src/cli/output";
import { isValidationProblem } from "../../src/datasets/split-by-problem";
import { auroc } from "../../src/evaluate/auroc";
import { mean } from "../../src/support/numbers";
import { type Random, seededRandom, shuffled } from "../../src/support/random";
import type { Plan } from "../../src/train/base";
import { judgedSteps } from "../../src/train/calibrate";
import { firstWrongTarget, labelledSteps } from "../../src/train/examples";
import { learn, scoreAll } from "../../src/train/learn";
import { dataFolder } from "../train-builtin/public-data";
import { type Featured, featured, freshNetwork } from "../train-builtin/recipe";
import { readSources } from "../train-builtin/sources";

// Learnt domain weights against uniform ones, on four real sources, with one's labels shuffled and with none.
// The network starts from nothing, since the bundled one has seen these sources.
const data = dataFolder();
if (!data) process.exit(0);

const SOURCES = ["qwen-scored-math500", "mr-gsm8k", "mr-ben", "qwen-scored-gsm8k"];
const SOLUTIONS_PER_SOURCE = 1500;
const TRUSTED = 200;

const solutions = readSources(data, seededRandom(0))
  .filter(({ name }) => SOURCES.includes(name))
  .flatMap((source) => featured({ ...source, solutions: source.solutions.slice(0, SOLUTIONS_PER_SOURCE) }));

function withShuffledLabels(training: Featured[], spoiled: string | null, random: Random): Featured[] {
  const labels = shuffled(
    training.flatMap(({ domain, targets }) =>
      domain === spoiled ? targets.filter((target) => target !== null) : [],
    ),
    random,
  );
  return training.map((solution) =>
    solution.domain === spoiled
      ? { ...solution, targets: solution.targets.map((target) => (target === null ? null : labels.pop()!)) }
      : solution,
  );
}

async function trial(seed: number, spoiled: string | null): Promise<{ weights: string[]; aurocs: number[] }> {
  const random = seededRandom(seed);
  const between = (from: number, to: number): Featured[] =>
    solutions.filter(
      ({ problem }) => isValidationProblem(problem, to, seed) && !isValidationProblem(problem, from, seed),
    );
  const trusted = shuffled(between(0.25, 0.35), random)
    .slice(0, TRUSTED)
    .map(({ inputs, targets, domain }) => ({
      domain,
      inputs: inputs.filter((input) => input !== null),
      isRight: firstWrongTarget(targets) === -1,
    }));
  // The validation problems are spoiled too, as they would be in a user's files.
  const [validation, training] = [between(0.35, 0.45), between(0.45, 1)]
    .map((part) => withShuffledLabels(part, spoiled, random))
    .map((part) => ({ solutions: part, steps: labelledSteps(part) }));
  const plan = (): Plan => ({
    start: freshNetwork(solutions[0].inputs[0]!, seed),
    rate: 2e-3,
    pull: { dense: 1e-3, words: 1e-4 },
    prepare: (input) => input,
    finish: (network) => network,
  });
  const result = { weights: [] as string[], aurocs: [] as number[] };
  for (const lesson of [
    { training, validation },
    { training, validation, trusted },
  ]) {
    const { network, domainWeights, curves } = await learn(
      { plan, rule: "most-likely" },
      lesson,
      { seed },
      {},
    );
    const steps = judgedSteps(await scoreAll(network, between(0, 0.25), {}));
    result.aurocs.push(auroc(steps.map(({ score, target }) => ({ score, right: target >= 0.5 })))!);
    result.weights = SOURCES.map(
      (name) => domainWeights[curves.domains.indexOf(name)].toFixed(2) + (name === spoiled ? "*" : ""),
    );
  }
  return result;
}

for (const isSpoiled of [true, false]) {
  const trials: Awaited<ReturnType<typeof trial>>[] = [];
  for (let seed = 0; seed < 5; seed++)
    trials.push(await trial(seed, isSpoiled ? SOURCES[seed % SOURCES.length] : null));
  const means = [0, 1].map((at) => mean(trials.map(({ aurocs }) => aurocs[at])).toFixed(3));
  console.log(
    isSpoiled ? "One source shuffled (*): weights, and step AUROC on held-out problems" : "\nNone shuffled",
  );
  printTable([
    ["Seed", ...SOURCES, "Uniform", "Learnt"],
    ...trials.map(({ weights, aurocs }, seed) => [
      String(seed),
      ...weights,
      ...aurocs.map((value) => value.toFixed(3)),
    ]),
    ["Mean", ...SOURCES.map(() => ""), ...means],
  ]);
}
