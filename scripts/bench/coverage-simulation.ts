import { correctedMean, type Observations } from "../../src/estimate/corrected-mean";
import { wilson } from "../../src/support/intervals";
import { mean } from "../../src/support/numbers";
import type { Random } from "../../src/support/random";

export const RATES = [0.02, 0.05, 0.1, 0.3, 0.5];
export const LABELS = [50, 100, 300];
/** Each is a sensitivity and a specificity. */
export const JUDGES: Record<string, [number, number]> = {
  useless: [0.5, 0.5],
  "always no": [0, 1],
  "misses most": [0.3, 0.98],
  "over-eager": [0.98, 0.7],
  "80% accurate": [0.8, 0.8],
  "95% accurate": [0.95, 0.95],
  perfect: [1, 1],
};

export interface Setting {
  rate: number;
  labels: number;
  judge: [number, number];
  samples: number;
  /** So many samples share each problem, and its true answer. */
  perProblem?: number;
}

export function simulated(
  { rate, labels, judge, samples, perProblem = 1 }: Setting,
  random: Random,
): Required<Observations> {
  const data: Required<Observations> = { predicted: [], truth: [], problems: [] };
  for (let at = 0, left = labels, truth = 0; at < samples; at++) {
    if (at % perProblem === 0) truth = Number(random() < rate);
    const isLabelled = random() < left / (samples - at);
    left -= Number(isLabelled);
    data.predicted.push(Number(random() < (truth ? judge[0] : 1 - judge[1])));
    data.truth.push(isLabelled ? truth : null);
    data.problems.push(Math.floor(at / perProblem));
  }
  return data;
}

/** How often the interval holds the truth, and its width over that of Wilson's interval on the labels alone. */
export function measured(
  draw: () => Observations,
  truth: number,
  trials: number,
): { coverage: number; width: number } {
  let [covered, width, plainWidth] = [0, 0, 0];
  for (let trial = 0; trial < trials; trial++) {
    const data = draw();
    const labels = data.truth.filter((value) => value !== null);
    const [{ low, high }, plain] = [correctedMean(data)!, wilson(mean(labels), labels.length)];
    covered += Number(low <= truth && truth <= high);
    width += high - low;
    plainWidth += plain.high - plain.low;
  }
  return { coverage: covered / trials, width: width / plainWidth };
}
