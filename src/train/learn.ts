import type { Network } from "../scoring/builtin/network";
import type { FirstErrorRule } from "../scoring/types";
import { InputError } from "../support/errors";
import { checkpoint, type Job } from "../support/job";
import { logit, mean } from "../support/numbers";
import { balancedWeights } from "./backpropagation";
import type { Base } from "./base";
import {
  bestThreshold,
  firstErrorF1,
  fitScaling,
  judgedSteps,
  rescaled,
  type Scored,
  scoredBy,
} from "./calibrate";
import type { TrustedSolution } from "./domain-weights";
import { firstWrongTarget, targetsOf, type TrainingSolution, type TrainingStep } from "./examples";
import { type Fit, fit, type FitOptions } from "./fit";
import { type Listed, mapped } from "./listed";

export interface Lesson {
  training: { steps: Listed<TrainingStep> };
  validation: { steps: Listed<TrainingStep>; solutions: Listed<TrainingSolution> };
  trusted?: TrustedSolution[];
}

/** Steps seen over all epochs, beyond which more passes over a large set gain little. */
const STEP_BUDGET = 600_000;
/** Flawed and clean solutions, of each, that it takes to choose a threshold by F1. */
const MIN_FOR_F1 = 5;

/** Fits a network on the base's inputs, then calibrates it and its threshold on the validation problems. */
export async function learn(
  base: Pick<Base, "plan" | "rule">,
  lesson: Lesson,
  options: Pick<FitOptions, "seed" | "onCurves">,
  job: Job,
): Promise<Fit & { threshold: number }> {
  const [training, validation] = [lesson.training.steps, lesson.validation.steps];
  if (training.length === 0 || validation.length === 0) {
    throw new InputError(
      "Too few labelled steps lie within the model's context window. Use a model with a longer one.",
    );
  }
  const { start, prepare, finish, ...rates } = base.plan(training);
  const prepared = (steps: Listed<TrainingStep>): Listed<TrainingStep> =>
    mapped(steps, ({ input, target, domain }) => ({ input: prepare(input), target, domain }));
  const trusted = lesson.trusted?.map((solution) => ({ ...solution, inputs: solution.inputs.map(prepare) }));
  const maxEpochs = Math.min(40, Math.max(4, Math.round(STEP_BUDGET / training.length)));
  const classWeights = balancedWeights(targetsOf(training));
  const fitted = await fit(
    start,
    prepared(training),
    prepared(validation),
    { ...options, ...rates, maxEpochs, patience: 4, classWeights, trusted },
    job,
  );

  const raw = finish(fitted.network);
  const steps = judgedSteps(await scoreAll(raw, lesson.validation.solutions, job));
  const network = rescaled(
    raw,
    fitScaling(steps.map(({ score, target }) => ({ logit: logit(score), target }))),
  );
  return {
    ...fitted,
    network,
    threshold: await chooseThreshold(
      await scoreAll(network, lesson.validation.solutions, job),
      base.rule,
      job,
    ),
  };
}

export async function scoreAll(
  network: Network,
  solutions: Iterable<TrainingSolution>,
  job: Job,
): Promise<Scored[]> {
  const scored: Scored[] = [];
  for (const solution of solutions) {
    if (scored.push(scoredBy(network, solution)) % 100 === 0) await checkpoint(job);
  }
  return scored;
}

/** By ProcessBench F1 where the labels allow; else the point where right and wrong steps are equally served. */
async function chooseThreshold(solutions: Scored[], rule: FirstErrorRule, job: Job): Promise<number> {
  const firstErrors = solutions
    .map(({ targets }) => firstWrongTarget(targets))
    .filter((first) => first !== null);
  const clean = firstErrors.filter((first) => first < 0).length;
  const hasEnough = Math.min(clean, firstErrors.length - clean) >= MIN_FOR_F1;
  const byF1 = hasEnough
    ? await bestThreshold((threshold) => firstErrorF1(solutions, rule, threshold), job)
    : null;
  // For calibrated scores, balanced accuracy is best at the share of right steps.
  return (
    byF1 ??
    Math.min(
      0.99,
      Math.max(0.01, Math.round(100 * mean(judgedSteps(solutions).map(({ target }) => target))) / 100),
    )
  );
}
