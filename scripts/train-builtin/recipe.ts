import { checkSolution } from "../../src/checks/check-solution";
import { isValidationProblem } from "../../src/datasets/split-by-problem";
import {
  ALL_FEATURES,
  featureReader,
  PLACE_FEATURES,
  see,
  STYLE_FEATURES,
  withoutContext,
  WORD_BUCKETS,
} from "../../src/scoring/builtin/features";
import { createNetwork, type Network, type StepInput } from "../../src/scoring/builtin/network";
import type { Solution } from "../../src/solution/types";
import { logit } from "../../src/support/numbers";
import { type Random, seededRandom } from "../../src/support/random";
import { fitScaling, judgedSteps, rescaled, type Scored, scoredBy } from "../../src/train/calibrate";
import { labelledSteps, type TrainingSolution, type TrainingStep } from "../../src/train/examples";
import { fit } from "../../src/train/fit";
import { mapped } from "../../src/train/listed";
import { upToFirstError } from "./reshape";
import type { Source } from "./sources";
import { fitWriter, trustingPeople } from "./writer";

const FOLDS = 4;
const HIDDEN = 48;
const DROPOUT = 0.15;
/** Sources whose style is hidden with their context, or that mix people's writing with models'. */
const NOT_AS_WRITTEN = ["prm800k-pairs", "prmbench", "planted-slips"];
const OPTIONS = {
  maxEpochs: 7,
  patience: 2,
  rate: 3e-3,
  pull: { dense: 3e-4, words: 1e-4 },
  classWeights: { right: 1, wrong: 1 },
};

export interface Featured extends TrainingSolution {
  /** The source's own labels, by which we measure; `targets` are what we train on. */
  labels: (number | null)[];
  fold: number;
  /** Whether it is a whole solution to a mathematics problem with a model's own errors: what we validate on. */
  isNatural: boolean;
  /** Whether its source's share of errors is an artefact. */
  isBiased: boolean;
}

const readFeatures = featureReader(ALL_FEATURES);
const outOfContext = withoutContext(ALL_FEATURES);

export const inputsOf = (solution: Solution): StepInput[] =>
  readFeatures(see(solution, checkSolution(solution)));

/** All that the position-and-length baseline sees. */
export const placeOnly = ({ dense }: StepInput): StepInput => ({
  dense: dense.slice(0, PLACE_FEATURES.length),
  words: new Uint16Array(),
});

export function featured({ name, solutions, isOutOfContext, isSkewed, isGenerated }: Source): Featured[] {
  return solutions.map((solution) => {
    const checks = checkSolution(solution);
    const inputs = readFeatures(see(solution, checks));
    // A proof outranks a label: the labellers, and a PRM most of all, pass many a wrong sum.
    const { targets } = upToFirstError({
      ...solution,
      targets: solution.targets.map((target, at) =>
        target !== null && checks[at].findings.length > 0 ? 0 : target,
      ),
    });
    const fold = Array.from({ length: FOLDS }).findIndex((_, at) =>
      isValidationProblem(solution.problem, (at + 1) / FOLDS, 0),
    );
    const isMathematics = name !== "mr-ben" || solution.steps.join("").split("=").length > 3;
    return {
      problem: solution.problem,
      domain: name,
      targets,
      labels: solution.targets,
      inputs: isOutOfContext ? inputs.map(outOfContext) : inputs,
      fold,
      isNatural: isMathematics && !isOutOfContext && !isGenerated,
      isBiased: Boolean(isOutOfContext || isSkewed),
    };
  });
}

/** An untrained network for inputs like this one. */
export function freshNetwork({ dense }: StepInput, seed: number): Network {
  const random = seededRandom(seed);
  const network = createNetwork({
    inputs: dense.length,
    hidden: HIDDEN,
    buckets: dense.length > PLACE_FEATURES.length ? WORD_BUCKETS : 0,
  });
  for (const part of [network.mixing, network.output])
    part.forEach((_, at) => (part[at] = 0.2 * (random() - 0.5)));
  network.bias[0] = logit(0.88);
  return network;
}

/**
 * Trains one network per fold of the problems. Their mean is the model, and their scores on the problems that
 * each did not see calibrate it.
 */
export async function crossValidate(
  solutions: Featured[],
): Promise<{ network: Network; unseen: (Scored & Pick<Featured, "domain" | "isNatural">)[] }> {
  const biased = new Set(solutions.filter(({ isBiased }) => isBiased).map(({ domain }) => domain));
  const hasStyle = solutions[0].inputs[0]!.dense.length === ALL_FEATURES.length;
  const plain = hasStyle ? solutions.map(withoutStyle) : solutions;
  const networks: Network[] = [];
  for (let fold = 0; fold < FOLDS; fold++) {
    const start = freshNetwork(plain[0].inputs[0]!, fold);
    const random = seededRandom(fold);
    const validation = labelledSteps(
      plain.filter((solution) => solution.fold === fold && solution.isNatural),
    );
    const steps = labelledSteps(plain.filter((solution) => solution.fold !== fold));
    const training = mapped(steps, (step) => withDropout(step, random));
    networks.push((await fit(start, training, validation, { ...OPTIONS, biased, seed: fold }, {})).network);
  }
  const steps = judgedSteps(
    plain.flatMap((solution) =>
      solution.isNatural && !solution.isBiased ? scoredBy(networks[solution.fold], solution) : [],
    ),
  );
  const scaling = fitScaling(steps.map(({ score, target }) => ({ logit: logit(score), target })));
  const calibrated = networks.map((network) => rescaled(network, scaling));
  for (let fold = 0; hasStyle && fold < FOLDS; fold++) {
    const written = solutions.filter(
      (solution) => solution.fold !== fold && !NOT_AS_WRITTEN.includes(solution.domain),
    );
    calibrated[fold] = trustingPeople(calibrated[fold], await fitWriter(written));
  }
  const unseen = solutions.map((solution) => ({
    ...scoredBy(calibrated[solution.fold], solution),
    targets: solution.labels,
    domain: solution.domain,
    isNatural: solution.isNatural,
  }));
  return { network: meanOf(calibrated), unseen };
}

const withoutStyle = (solution: Featured): Featured => ({
  ...solution,
  inputs: solution.inputs.map((input) => ({
    ...input!,
    dense: input!.dense.subarray(0, -STYLE_FEATURES.length),
  })),
});

/** The step with some features missing, anew each time, so that the network leans on no few of them. */
function withDropout(step: TrainingStep, random: Random): TrainingStep {
  const dense = step.input.dense.slice();
  for (let at = 0; at < dense.length; at++) dense[at] = random() < DROPOUT ? 0 : dense[at] / (1 - DROPOUT);
  return { ...step, input: { dense, words: step.input.words } };
}

/** One wider network whose logit is the mean of theirs. */
function meanOf(networks: Network[]): Network {
  const { inputs, hidden, buckets } = networks[0].shape;
  const width = hidden * networks.length;
  const joined = createNetwork({ inputs, hidden: width, buckets });
  networks.forEach((network, member) => {
    for (const part of ["bias", "direct", "words"] as const)
      network[part].forEach((value, at) => (joined[part][at] += value / networks.length));
    for (let input = 0; input < inputs; input++)
      joined.mixing.set(
        network.mixing.subarray(input * hidden, (input + 1) * hidden),
        input * width + member * hidden,
      );
    joined.hiddenBias.set(network.hiddenBias, member * hidden);
    joined.output.set(
      network.output.map((value) => value / networks.length),
      member * hidden,
    );
  });
  return joined;
}
