import { checkSolution } from "../../src/checks/check-solution";
import { isValidationProblem } from "../../src/datasets/split-by-problem";
import {
  CONTEXT_FEATURES,
  featuresOf,
  PLACE_FEATURES,
  WORD_BUCKETS,
} from "../../src/scoring/builtin/features";
import { createNetwork, type Network, type StepInput } from "../../src/scoring/builtin/network";
import type { Solution } from "../../src/solution/types";
import { logit } from "../../src/support/numbers";
import { seededRandom } from "../../src/support/random";
import { fitScaling, judgedSteps, rescaled, type Scored, scoredBy } from "../../src/train/calibrate";
import { labelledSteps, type TrainingSolution } from "../../src/train/examples";
import { fit } from "../../src/train/fit";
import { upToFirstError } from "./reshape";
import type { Source } from "./sources";

const FOLDS = 4;
const HIDDEN = 16;
const OPTIONS = {
  maxEpochs: 10,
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

export const inputsOf = (solution: Solution): StepInput[] => featuresOf(solution, checkSolution(solution));

/** All that the position-and-length baseline sees. */
export const placeOnly = ({ dense }: StepInput): StepInput => ({
  dense: dense.slice(0, PLACE_FEATURES),
  words: new Uint16Array(),
});

export function featured({ name, solutions, isOutOfContext, isSkewed, isGenerated }: Source): Featured[] {
  return solutions.map((solution) => {
    const checks = checkSolution(solution);
    const inputs = featuresOf(solution, checks);
    // A proof outranks a label: the labellers, and a PRM most of all, pass many a wrong sum.
    const { targets } = upToFirstError({
      ...solution,
      targets: solution.targets.map((target, at) =>
        target !== null && checks[at].findings.length > 0 ? 0 : target,
      ),
    });
    if (isOutOfContext) for (const { dense } of inputs) dense.fill(0, 0, CONTEXT_FEATURES);
    const fold = Array.from({ length: FOLDS }).findIndex((_, at) =>
      isValidationProblem(solution.problem, (at + 1) / FOLDS, 0),
    );
    const isMathematics = name !== "mr-ben" || solution.steps.join("").split("=").length > 3;
    return {
      problem: solution.problem,
      domain: name,
      targets,
      labels: solution.targets,
      inputs,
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
    buckets: dense.length > PLACE_FEATURES ? WORD_BUCKETS : 0,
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
): Promise<{ network: Network; unseen: (Scored & { domain: string })[] }> {
  const biased = new Set(solutions.filter(({ isBiased }) => isBiased).map(({ domain }) => domain));
  const networks: Network[] = [];
  for (let fold = 0; fold < FOLDS; fold++) {
    const start = freshNetwork(solutions[0].inputs[0]!, fold);
    const validation = labelledSteps(
      solutions.filter((solution) => solution.fold === fold && solution.isNatural),
    );
    const training = labelledSteps(solutions.filter((solution) => solution.fold !== fold));
    networks.push((await fit(start, training, validation, { ...OPTIONS, biased, seed: fold }, {})).network);
  }
  const natural = solutions.filter(({ isNatural }) => isNatural);
  const steps = judgedSteps(
    natural.flatMap((solution) => (solution.isBiased ? [] : scoredBy(networks[solution.fold], solution))),
  );
  const scaling = fitScaling(steps.map(({ score, target }) => ({ logit: logit(score), target })));
  const calibrated = networks.map((network) => rescaled(network, scaling));
  const unseen = natural.map((solution) => ({
    ...scoredBy(calibrated[solution.fold], solution),
    targets: solution.labels,
    domain: solution.domain,
  }));
  return { network: meanOf(calibrated), unseen };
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
