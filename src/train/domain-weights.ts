import { createNetwork, logitOf, type Network, type Shape, type StepInput } from "../scoring/builtin/network";
import { grouped } from "../support/grouped";
import { checkpoint, type Job } from "../support/job";
import { logit, mean, sigmoid, sum } from "../support/numbers";
import { seededRandom, shuffled } from "../support/random";
import { Adam } from "./adam";
import { addGradient } from "./backpropagation";
import { batchSizeFor, Descent, type DescentOptions } from "./descent";
import { targetsOf, type TrainingStep } from "./examples";
import { type Listed, picked, placesOf } from "./listed";
import type { WeightPoint } from "./types";

/** A solution of the trusted set, of which only the verdict counts. */
export interface TrustedSolution {
  inputs: StepInput[];
  isRight: boolean;
  domain: string;
}

const ROUNDS = 40;
const LOWER_STEPS = 5;
const UPPER_RATE = 0.15;
/** Where every raw weight starts: low on the softplus, so that a source has room to stand out from another. */
const FIRST_RAW = -2;
const TRUSTED_SAMPLE = 300;
const DOMAIN_SAMPLE = 512;
const NO_HIDDEN_LAYER = new Float64Array();

/**
 * The upper loss of a linear network, and its gradient: the squared error of each solution's aggregated score.
 * That is a soft minimum of the step logits, close to the product of the scores. It is centred on each domain's
 * share of right solutions, or a source would gain weight just for telling how often its kind goes wrong.
 */
export function trustedLoss(
  network: Network,
  trusted: readonly TrustedSolution[],
): { loss: number; gradient: Network } {
  const mixed = new Set(
    [...grouped(trusted, ({ domain }) => domain)].flatMap(([domain, members]) =>
      new Set(members.map(({ isRight }) => isRight)).size > 1 ? [domain] : [],
    ),
  );
  const gradient = createNetwork(network.shape);
  let loss = 0;
  for (const group of grouped(trusted, ({ domain }) => (mixed.has(domain) ? domain : null)).values()) {
    const odds = group.map(({ inputs }) => inputs.map((input) => Math.exp(-logitOf(network, input))));
    const aggregates = odds.map((steps) => -Math.log(sum(steps)));
    const shift =
      logit((group.filter(({ isRight }) => isRight).length + 0.5) / (group.length + 1)) - mean(aggregates);
    const slopes = group.map(({ isRight }, at) => {
      const score = sigmoid(aggregates[at] + shift);
      loss += (score - Number(isRight)) ** 2 / trusted.length;
      return (2 * (score - Number(isRight)) * score * (1 - score)) / trusted.length;
    });
    const centre = mean(slopes);
    group.forEach(({ inputs }, at) => {
      const slope = (slopes[at] - centre) * Math.exp(aggregates[at]);
      inputs.forEach((input, step) =>
        addGradient(gradient, network, input, NO_HIDDEN_LAYER, slope * odds[at][step]),
      );
    });
  }
  return { loss, gradient };
}

/**
 * How fast the steps' loss changes as a linear network moves in a direction. The slopes are centred, which
 * leaves out what a change of bias alone would mend.
 */
export function slopeAlong(
  direction: Network,
  steps: readonly TrainingStep[],
  slopeOf: (step: TrainingStep) => number,
): number {
  const slopes = steps.map(slopeOf);
  const centre = mean(slopes);
  return mean(steps.map(({ input }, at) => (slopes[at] - centre) * logitOf(direction, input)));
}

/**
 * One weight per domain, by bi-level optimisation as in DreamPRM. The lower level fits a network on the weighted
 * step loss. Its step is θ − η Σ w(d) ∇L(d), so the upper loss falls with w(d) as far as the two gradients
 * agree, and the upper level follows that. The network is a linear stand-in that learns slowly from nothing:
 * near its optimum, what is left of each gradient is mostly noise.
 */
export async function learnDomainWeights(
  shape: Shape,
  domains: string[],
  training: Listed<TrainingStep>,
  options: DescentOptions & {
    seed: number;
    trusted: readonly TrustedSolution[];
    onPoint(point: WeightPoint): void;
  },
  job: Job,
): Promise<number[]> {
  const random = seededRandom(options.seed);
  const draw = (places: number[], amount: number): TrainingStep[] => [
    ...picked(
      training,
      amount >= places.length
        ? places
        : Array.from({ length: amount }, () => places[Math.floor(random() * places.length)]),
    ),
  ];
  const everywhere = placesOf(training);
  const byDomain = grouped(everywhere, (at) => training.at(at)!.domain);
  const slow = { ...options, rate: options.rate / 8, biased: new Set(domains) };
  const lower = new Descent(createNetwork({ ...shape, hidden: 0 }), domains, slow, LOWER_STEPS);
  // Otherwise every weight would first be bent to make up the share of right steps.
  lower.biases.set(
    domains.map((domain) => logit(mean([0.5, ...targetsOf(picked(training, byDomain.get(domain)!))]))),
  );
  const batchSize = batchSizeFor(training.length);
  const raw = new Float64Array(domains.length).fill(FIRST_RAW);
  const upper = new Adam(domains.length);

  options.onPoint({ epoch: 0, weights: lower.weights });
  for (let round = 1; round <= ROUNDS; round++) {
    for (let step = 0; step < LOWER_STEPS; step++) lower.step(draw(everywhere, batchSize));
    const { gradient } = trustedLoss(
      lower.average,
      shuffled(options.trusted, random).slice(0, TRUSTED_SAMPLE),
    );
    const hypergradient = new Float64Array(domains.length);
    for (const [place, domain] of domains.entries()) {
      await checkpoint(job);
      hypergradient[place] = -slopeAlong(gradient, draw(byDomain.get(domain)!, DOMAIN_SAMPLE), (step) =>
        lower.slopeOf(step),
      );
    }
    // Adam moves each weight by how steady its hypergradient is, not by its size, so sound sources stay level.
    upper.step(raw, hypergradient, UPPER_RATE);
    const positive = Array.from(raw, (value) => Math.log1p(Math.exp(value)));
    lower.weights = positive.map((value) => value / mean(positive));
    options.onPoint({ epoch: (round * LOWER_STEPS * batchSize) / training.length, weights: lower.weights });
    job.onProgress?.({ message: "Weighing the sources", done: round, total: ROUNDS });
  }
  return lower.weights;
}
