import { createNetwork, logitOf, type Network } from "../scoring/builtin/network";
import { checkpoint, type Job } from "../support/job";
import { Adam } from "./adam";
import { addGradient, type ClassWeights, weightedLoss } from "./backpropagation";
import type { TrainingStep } from "./examples";
import type { Listed } from "./listed";

export interface DescentOptions {
  rate: number;
  /** The pull of each weight toward where it started, for the word weights and for the rest. */
  pull: { dense: number; words: number };
  classWeights: ClassWeights;
  /** Domains whose share of errors is an artefact. Each has a bias of its own while training, which is then dropped. */
  biased?: ReadonlySet<string>;
}

const MAX_BATCH = 256;
/** A small set is cut into this many batches, so that an epoch still moves the weights. */
const MIN_BATCHES = 20;

export const batchSizeFor = (steps: number): number => Math.min(MAX_BATCH, Math.ceil(steps / MIN_BATCHES));

/** Minibatch Adam on the step loss, weighted by class and by domain. */
export class Descent {
  /** A running average of the network, which is steadier than the network itself. */
  readonly average: Network;
  /** In the order of the domains. */
  weights: number[];
  readonly biases: Float64Array;
  private readonly network: Network;
  private readonly gradient: Network;
  private readonly optimiser: Adam;
  private readonly activations: Float64Array;
  private readonly places: Map<string, number>;

  private readonly biasOptimiser: Adam;

  constructor(
    private readonly start: Network,
    domains: string[],
    private readonly options: DescentOptions,
    /** How many of the latest steps the average rests on. */
    private readonly memory: number,
  ) {
    const { shape, all } = start;
    this.network = createNetwork(shape, all);
    this.average = createNetwork(shape, all);
    this.gradient = createNetwork(shape);
    this.optimiser = new Adam(all.length);
    this.activations = new Float64Array(shape.hidden);
    this.places = new Map(domains.map((domain, place) => [domain, place]));
    this.weights = domains.map(() => 1);
    this.biases = new Float64Array(domains.length);
    this.biasOptimiser = new Adam(domains.length);
  }

  step(batch: Listed<TrainingStep>): void {
    const { network, gradient, activations, options } = this;
    const biasGradient = new Float64Array(this.biases.length);
    this.startGradientWithPull();
    for (const step of batch) {
      const place = this.places.get(step.domain)!;
      const slope = this.lossOf(network, step)[1] / batch.length;
      addGradient(gradient, network, step.input, activations, slope * this.weights[place]);
      if (options.biased?.has(step.domain)) biasGradient[place] += slope;
    }
    this.optimiser.step(network.all, gradient.all, options.rate);
    if (options.biased) this.biasOptimiser.step(this.biases, biasGradient, 10 * options.rate);
    const [values, average] = [network.all, this.average.all];
    for (let at = 0; at < values.length; at++) average[at] += (values[at] - average[at]) / this.memory;
  }

  /** The slope of a step's loss in its logit, under the average. */
  slopeOf(step: TrainingStep): number {
    return this.lossOf(this.average, step)[1];
  }

  /** The average's loss, with each step weighted as its domain is. */
  async meanLoss(steps: Listed<TrainingStep>, job: Job): Promise<number> {
    let [total, mass, at] = [0, 0, 0];
    for (const step of steps) {
      const weight = this.weights[this.places.get(step.domain) ?? -1] ?? 1;
      total += weight * this.lossOf(this.average, step)[0];
      mass += weight;
      if (at++ % 1000 === 0) await checkpoint(job);
    }
    return total / mass;
  }

  private lossOf(network: Network, { input, target, domain }: TrainingStep): [loss: number, slope: number] {
    const bias = this.biases[this.places.get(domain) ?? -1] ?? 0;
    return weightedLoss(logitOf(network, input, this.activations) + bias, target, this.options.classWeights);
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
}
