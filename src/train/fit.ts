import { createNetwork, type Network } from "../scoring/builtin/network";
import { checkpoint, type Job } from "../support/job";
import { sum } from "../support/numbers";
import { type Random, seededRandom, shuffled } from "../support/random";
import { Adam } from "./adam";
import { addGradient, type ClassWeights, logitOf, weightedLoss } from "./backpropagation";
import { DomainWeights, trustedLoss, type TrustedSolution } from "./domain-weights";
import type { TrainingStep } from "./examples";
import type { TrainingCurves } from "./types";

export interface FitOptions {
  seed: number;
  maxEpochs: number;
  /** Epochs without a better validation loss, after which it stops. */
  patience: number;
  rate: number;
  /** The pull of each weight toward where it started, for the word weights and for the rest. */
  pull: { dense: number; words: number };
  classWeights: ClassWeights;
  /** Domains whose share of errors is an artefact. Each has a bias of its own while training, which is then dropped. */
  biased?: ReadonlySet<string>;
  /** With it, the domains' weights are learnt. */
  trusted?: readonly TrustedSolution[];
  onCurves?(curves: TrainingCurves): void;
}

export interface Fit {
  network: Network;
  bestEpoch: number;
  /** As they were in the best epoch, in the order of `curves.domains`. */
  domainWeights: number[];
  curves: TrainingCurves;
}

const MAX_BATCH = 256;
/** A small set is cut into this many batches, so that an epoch still moves the weights. */
const MIN_BATCHES = 20;
const LOWER_STEPS = 5;
const TRUSTED_BATCH = 64;
const LOSS_SAMPLE = 10_000;

/** Minibatch Adam with early stopping. The network returned is a running average of the best epoch's last steps. */
export async function fit(
  start: Network,
  training: readonly TrainingStep[],
  validation: readonly TrainingStep[],
  options: FitOptions,
  job: Job,
): Promise<Fit> {
  const random = seededRandom(options.seed);
  const domains = [...new Set(training.map(({ domain }) => domain))].sort();
  const batchSize = Math.min(MAX_BATCH, Math.ceil(training.length / MIN_BATCHES));
  const batches = Math.ceil(training.length / batchSize);
  const run = new Run(start, domains, options, 1 / Math.min(batches, 100), random);
  const curves: TrainingCurves = { loss: [], domains, domainWeights: [] };
  const sample = shuffled(training, random).slice(0, LOSS_SAMPLE);
  let best = { network: start, bestEpoch: 0, domainWeights: run.weights, loss: Infinity };

  for (let epoch = 0; epoch <= options.maxEpochs && epoch - best.bestEpoch <= options.patience; epoch++) {
    const order = epoch === 0 ? [] : shuffled(training, random);
    for (let batch = 0; batch * batchSize < order.length; batch++) {
      run.step(order.slice(batch * batchSize, (batch + 1) * batchSize));
      if (batch % 4 === 0) await checkpoint(job);
      if (batch % Math.ceil(batches / 10) > 0) continue;
      job.onProgress?.({ message: `Training, epoch ${epoch}`, done: batch, total: batches });
      if (options.trusted)
        curves.domainWeights.push({ epoch: epoch - 1 + batch / batches, weights: run.weights });
    }
    const loss = await run.meanLoss(validation, job);
    curves.loss.push({ epoch, training: await run.meanLoss(sample, job), validation: loss });
    options.onCurves?.(structuredClone(curves));
    if (loss < best.loss)
      best = {
        network: createNetwork(start.shape, run.average.all),
        bestEpoch: epoch,
        domainWeights: run.weights,
        loss,
      };
  }
  return { network: best.network, bestEpoch: best.bestEpoch, domainWeights: best.domainWeights, curves };
}

/** The state of one optimisation. */
class Run {
  readonly average: Network;
  weights: number[];
  private readonly network: Network;
  private readonly gradient: Network;
  private readonly optimiser: Adam;
  private readonly activations: Float64Array;
  private readonly places: Map<string, number>;
  private readonly biases: Float64Array;
  private readonly biasOptimiser: Adam;
  private readonly upper: DomainWeights;
  /** Each domain's unweighted gradient since the last upper step. */
  private readonly byDomain: Network[];
  private steps = 0;

  constructor(
    private readonly start: Network,
    domains: string[],
    private readonly options: FitOptions,
    private readonly averaging: number,
    private readonly random: Random,
  ) {
    const { shape, all } = start;
    [this.network, this.average, this.gradient] = [
      createNetwork(shape, all),
      createNetwork(shape, all),
      createNetwork(shape),
    ];
    this.optimiser = new Adam(all.length);
    this.activations = new Float64Array(shape.hidden);
    this.places = new Map(domains.map((domain, place) => [domain, place]));
    [this.biases, this.biasOptimiser] = [new Float64Array(domains.length), new Adam(domains.length)];
    this.upper = new DomainWeights(domains.length);
    this.weights = this.upper.weights;
    this.byDomain = options.trusted ? domains.map(() => createNetwork(shape)) : [];
  }

  step(batch: readonly TrainingStep[]): void {
    const { network, gradient, activations, options, byDomain } = this;
    const biasGradient = new Float64Array(this.biases.length);
    this.startGradientWithPull();
    for (const { input, target, domain } of batch) {
      const place = this.places.get(domain)!;
      const logit = logitOf(network, input, activations) + this.biases[place];
      const slope = weightedLoss(logit, target, options.classWeights)[1] / batch.length;
      if (options.trusted) addGradient(byDomain[place], network, input, activations.slice(), slope);
      addGradient(gradient, network, input, activations, slope * this.weights[place]);
      if (options.biased?.has(domain)) biasGradient[place] += slope;
    }
    this.optimiser.step(network.all, gradient.all, options.rate);
    if (options.biased) this.biasOptimiser.step(this.biases, biasGradient, 10 * options.rate);
    const [values, average] = [network.all, this.average.all];
    for (let at = 0; at < values.length; at++) average[at] += this.averaging * (values[at] - average[at]);
    if (options.trusted && ++this.steps % LOWER_STEPS === 0) this.upperStep(options.trusted);
  }

  private startGradientWithPull(): void {
    const [gradient, values, start] = [this.gradient.all, this.network.all, this.start.all];
    const firstWord = values.length - this.start.shape.buckets;
    const { dense, words } = this.options.pull;
    // The bias, at 0, is free.
    gradient[0] = 0;
    for (let at = 1; at < values.length; at++)
      gradient[at] = (at < firstWord ? dense : words) * (values[at] - start[at]);
  }

  private upperStep(trusted: readonly TrustedSolution[]): void {
    const { gradient } = trustedLoss(this.network, shuffled(trusted, this.random).slice(0, TRUSTED_BATCH));
    this.upper.step(
      gradient.all,
      this.byDomain.map(({ all }) => all),
    );
    this.weights = this.upper.weights;
    for (const { all } of this.byDomain) all.fill(0);
  }

  async meanLoss(steps: readonly TrainingStep[], job: Job): Promise<number> {
    const losses: number[] = [];
    for (const { input, target, domain } of steps) {
      const bias = this.biases[this.places.get(domain) ?? -1] ?? 0;
      losses.push(
        weightedLoss(
          logitOf(this.average, input, this.activations) + bias,
          target,
          this.options.classWeights,
        )[0],
      );
      if (losses.length % 2000 === 0) await checkpoint(job);
    }
    return sum(losses) / losses.length;
  }
}
