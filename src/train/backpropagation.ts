import { type Network, type StepInput, wordShare } from "../scoring/builtin/network";
import { sigmoid, sum } from "../support/numbers";

/** Adds `slope` times the gradient of the step's logit to `gradient`. It uses up `activations`. */
export function addGradient(
  gradient: Network,
  network: Network,
  input: StepInput,
  activations: Float64Array,
  slope: number,
): void {
  const { direct, mixing, words } = gradient;
  const { dense } = input;
  const hidden = activations.length;
  gradient.bias[0] += slope;
  for (let unit = 0; unit < hidden; unit++) {
    gradient.output[unit] += slope * activations[unit];
    activations[unit] = activations[unit] > 0 ? slope * network.output[unit] : 0;
    gradient.hiddenBias[unit] += activations[unit];
  }
  for (let feature = 0; feature < dense.length; feature++) {
    const x = dense[feature];
    if (x === 0) continue;
    direct[feature] += slope * x;
    for (let unit = 0, at = feature * hidden; unit < hidden; unit++, at++)
      mixing[at] += activations[unit] * x;
  }
  const share = slope * wordShare(input);
  for (const bucket of input.words) words[bucket] += share;
}

/** Log loss of a logit against the probability that the step is right. Its slope is sigmoid(logit) − target. */
function logLoss(logit: number, target: number): number {
  return Math.max(logit, 0) - logit * target + Math.log1p(Math.exp(-Math.abs(logit)));
}

/** What a right and a wrong step each count for. */
export interface ClassWeights {
  right: number;
  wrong: number;
}

/** Weights by which right and wrong steps count for half the loss each. */
export function balancedWeights(targets: readonly number[]): ClassWeights {
  const share = (sum(targets) + 0.5) / (targets.length + 1);
  return { right: 0.5 / share, wrong: 0.5 / (1 - share) };
}

/**
 * The class-weighted loss of one step, and its slope. Weights alone would drag every score toward the rarer
 * class; shifting the logit by their ratio undoes that, so the network's own output stays calibrated.
 */
export function weightedLoss(
  logit: number,
  target: number,
  { right, wrong }: ClassWeights,
): [loss: number, slope: number] {
  const shifted = logit + Math.log(right / wrong);
  const weight = right * target + wrong * (1 - target);
  const share = (right * target) / weight;
  return [weight * logLoss(shifted, share), weight * (sigmoid(shifted) - share)];
}
