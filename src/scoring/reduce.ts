import { logit, mean, sigmoid } from "../support/numbers";
import type { Reducer } from "./types";

const REDUCE: Record<Reducer, (scores: number[]) => number> = {
  min: (scores) => scores.reduce((a, b) => Math.min(a, b)),
  product: (scores) => scores.reduce((a, b) => a * b),
  last: (scores) => scores.at(-1)!,
  "mean-logit": (scores) => sigmoid(mean(scores.map(logit))),
};

/** Null if any step is unscored: the steps that a model did see say nothing of the rest. */
export function reduceScores(scores: (number | null)[], reducer: Reducer): number | null {
  return scores.length === 0 || scores.includes(null) ? null : REDUCE[reducer](scores as number[]);
}
