import { createNetwork, type Network, type StepInput } from "../scoring/builtin/network";
import { logit, mean, sigmoid, sum } from "../support/numbers";
import { Adam } from "./adam";
import { addGradient, logitOf } from "./backpropagation";

/** A solution of the trusted set, of which only the verdict counts. */
export interface TrustedSolution {
  inputs: StepInput[];
  isRight: boolean;
}

const RATE = 0.03;
const DECAY = 1e-3;

const softplus = (x: number): number => Math.log1p(Math.exp(x));

/**
 * The upper loss, and its gradient in the network: the squared error of each solution's aggregated score, the
 * sigmoid of its mean step logit. The logits are centred on the batch's share of right solutions first, or a
 * source would gain weight just for shifting every score the right way.
 */
export function trustedLoss(
  network: Network,
  batch: readonly TrustedSolution[],
): { loss: number; gradient: Network } {
  const activations = batch.map(({ inputs }) => inputs.map(() => new Float64Array(network.shape.hidden)));
  const means = batch.map(({ inputs }, at) =>
    mean(inputs.map((input, step) => logitOf(network, input, activations[at][step]))),
  );
  const shift =
    logit((batch.filter(({ isRight }) => isRight).length + 0.5) / (batch.length + 1)) - mean(means);
  const scores = means.map((value) => sigmoid(value + shift));
  const errors = scores.map((score, at) => score - Number(batch[at].isRight));
  const slopes = scores.map((score, at) => (2 * errors[at] * score * (1 - score)) / batch.length);
  const meanSlope = mean(slopes);
  const gradient = createNetwork(network.shape);
  batch.forEach(({ inputs }, at) =>
    inputs.forEach((input, step) =>
      addGradient(gradient, network, input, activations[at][step], (slopes[at] - meanSlope) / inputs.length),
    ),
  );
  return { loss: mean(errors.map((error) => error ** 2)), gradient };
}

/** One weight per domain, softplus(r) over its mean, as in DreamPRM; the upper level of the optimisation. */
export class DomainWeights {
  readonly raw: Float64Array;
  private readonly optimiser: Adam;

  constructor(domains: number) {
    this.raw = new Float64Array(domains);
    this.optimiser = new Adam(domains);
  }

  get weights(): number[] {
    const positive = Array.from(this.raw, softplus);
    const scale = mean(positive);
    return positive.map((value) => value / scale);
  }

  /**
   * The gradient of the upper loss in `raw`, through a lower step θ − η Σ w(d) ∇L(d), per unit of η. A domain
   * whose gradient points the way that the trusted set's does lowers that loss, and so gains weight.
   */
  hypergradient(trusted: Float64Array, byDomain: readonly Float64Array[]): Float64Array {
    const byWeight = byDomain.map(
      (gradient) => -gradient.reduce((dot, slope, at) => dot + slope * trusted[at], 0),
    );
    const { weights } = this;
    const centre = sum(byWeight.map((slope, domain) => slope * weights[domain])) / weights.length;
    const scale = mean(Array.from(this.raw, softplus));
    return this.raw.map((value, domain) => ((byWeight[domain] - centre) * sigmoid(value)) / scale);
  }

  step(trusted: Float64Array, byDomain: readonly Float64Array[]): void {
    this.optimiser.step(this.raw, this.hypergradient(trusted, byDomain), RATE);
    this.raw.forEach((value, domain) => (this.raw[domain] = value * (1 - RATE * DECAY)));
  }
}
