import { createNetwork, type Network } from "../scoring/builtin/network";
import { checkpoint, type Job } from "../support/job";
import { seededRandom, shuffled } from "../support/random";
import { batchSizeFor, Descent, type DescentOptions } from "./descent";
import { learnDomainWeights, type TrustedSolution } from "./domain-weights";
import type { TrainingStep } from "./examples";
import { type Listed, mapped, picked, placesOf } from "./listed";
import type { TrainingCurves, WeightPoint } from "./types";

export interface FitOptions extends DescentOptions {
  seed: number;
  maxEpochs: number;
  /** Epochs without a better validation loss, after which it stops. */
  patience: number;
  /** With it, the domains' weights are learnt first. */
  trusted?: readonly TrustedSolution[];
  onCurves?(curves: TrainingCurves): void;
}

export interface Fit {
  network: Network;
  bestEpoch: number;
  /** In the order of `curves.domains`. */
  domainWeights: number[];
  curves: TrainingCurves;
}

/** How many training steps the training loss is measured on. */
const LOSS_SAMPLE = 5000;
/** A smaller fall of the validation loss is not worth more epochs. */
const MIN_GAIN = 3e-4;

/** Fits a network, stopping early, and gives it as it was in its best epoch. */
export async function fit(
  start: Network,
  training: Listed<TrainingStep>,
  validation: Listed<TrainingStep>,
  options: FitOptions,
  job: Job,
): Promise<Fit> {
  const random = seededRandom(options.seed);
  const domains = [...new Set(mapped(training, ({ domain }) => domain))].sort();
  const batchSize = batchSizeFor(training.length);
  const batches = Math.ceil(training.length / batchSize);
  const descent = new Descent(start, domains, options, Math.min(batches, 100));
  const curves: TrainingCurves = { loss: [], domains, domainWeights: [] };
  const report = (): void => options.onCurves?.(structuredClone(curves));

  const { trusted } = options;
  if (trusted) {
    const onPoint = (point: WeightPoint): void => {
      curves.domainWeights.push(point);
      report();
    };
    descent.weights = await learnDomainWeights(
      start.shape,
      domains,
      training,
      { ...options, trusted, onPoint },
      job,
    );
  }

  const places = placesOf(training);
  const sample = picked(training, shuffled(places, random).slice(0, LOSS_SAMPLE));
  let best = { network: start, epoch: 0, loss: Infinity };
  for (let epoch = 0; epoch <= options.maxEpochs && epoch - best.epoch <= options.patience; epoch++) {
    const order = epoch === 0 ? [] : shuffled(places, random);
    for (let batch = 0; batch * batchSize < order.length; batch++) {
      descent.step(picked(training, order.slice(batch * batchSize, (batch + 1) * batchSize)));
      job.onProgress?.({ message: `Training, epoch ${epoch}`, done: batch + 1, total: batches });
      await checkpoint(job);
    }
    const loss = await descent.meanLoss(validation, job);
    curves.loss.push({ epoch, training: await descent.meanLoss(sample, job), validation: loss });
    report();
    if (loss < best.loss - MIN_GAIN)
      best = { network: createNetwork(start.shape, descent.average.all), epoch, loss };
  }
  return { network: best.network, bestEpoch: best.epoch, domainWeights: descent.weights, curves };
}
