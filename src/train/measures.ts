import { processBenchScore } from "../evaluate/process-bench";
import { Column } from "../support/column";
import { logit, sum } from "../support/numbers";
import { type ClassWeights, weightedLoss } from "./backpropagation";
import type { Flagging } from "./base";
import { firstErrorCase, judgedSteps, type Scored } from "./calibrate";
import { placesOf } from "./listed";
import type { Figures } from "./types";

export interface Contender extends Flagging {
  solutions: Scored[];
}

/** A figure of the solutions at these places, which may repeat. */
type Measure = (sample: readonly number[]) => number | null;
export type Measures = Record<keyof Figures, Measure>;

/** An interval asks for each figure hundreds of times, so what does not depend on the sample is done once. */
export function measuresOf({ solutions, rule, threshold }: Contender, weights: ClassWeights): Measures {
  const cases = solutions.map((solution) => firstErrorCase(solution, rule, threshold));
  return {
    loss: lossMeasure(solutions, weights),
    auroc: aurocMeasure(solutions),
    f1: (sample) => processBenchScore(sample.map((at) => cases[at]).filter((found) => found !== null)).f1,
  };
}

function lossMeasure(solutions: Scored[], weights: ClassWeights): Measure {
  const [losses, sizes] = [new Float64Array(solutions.length), new Uint32Array(solutions.length)];
  for (const [at, solution] of solutions.entries()) {
    const steps = judgedSteps([solution]);
    losses[at] = sum(steps.map(({ score, target }) => weightedLoss(logit(score), target, weights)[0]));
    sizes[at] = steps.length;
  }
  return (sample) => {
    const steps = sample.reduce((total, at) => total + sizes[at], 0);
    return steps > 0 ? sample.reduce((total, at) => total + losses[at], 0) / steps : null;
  };
}

/** The steps are sorted once, and each then counts as often as its solution was drawn. */
function aurocMeasure(solutions: Scored[]): Measure {
  const [scores, owners, rights] = [Float64Array, Uint32Array, Uint8Array].map((kind) => new Column(kind));
  for (const [at, solution] of solutions.entries()) {
    for (const { score, target } of judgedSteps([solution])) {
      scores.push(score);
      owners.push(at);
      rights.push(Number(target >= 0.5));
    }
  }
  const rising = placesOf(scores).sort((a, b) => scores.get(a) - scores.get(b));
  const draws = new Uint32Array(solutions.length);
  return (sample) => {
    draws.fill(0);
    for (const at of sample) draws[at]++;
    let [right, wrong, wins] = [0, 0, 0];
    for (let at = 0; at < rising.length;) {
      const score = scores.get(rising[at]);
      let [tiedRight, tiedWrong] = [0, 0];
      do {
        const step = rising[at++];
        if (rights.get(step)) tiedRight += draws[owners.get(step)];
        else tiedWrong += draws[owners.get(step)];
      } while (at < rising.length && scores.get(rising[at]) === score);
      wins += tiedRight * (wrong + tiedWrong / 2);
      right += tiedRight;
      wrong += tiedWrong;
    }
    return right > 0 && wrong > 0 ? wins / (right * wrong) : null;
  };
}
