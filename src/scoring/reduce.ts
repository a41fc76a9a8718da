import { logit, mean, sigmoid } from "../support/numbers";
import type { Reducer, ScorerInfo } from "./types";

const REDUCE: Record<Reducer, (scores: number[]) => number> = {
  min: (scores) => scores.reduce((a, b) => Math.min(a, b)),
  product: (scores) => scores.reduce((a, b) => a * b),
  last: (scores) => scores.at(-1)!,
  "mean-logit": (scores) => sigmoid(mean(scores.map(logit))),
};

/**
 * Null if any step is unscored: the steps that a model did see say nothing of the rest. A judge that has found
 * an error is the exception, since it may stop there.
 */
export function reduceScores(
  scores: (number | null)[],
  reducer: Reducer,
  kind?: ScorerInfo["kind"],
): number | null {
  const given = scores.filter((score) => score !== null);
  const isDecided =
    given.length === scores.length || (kind === "judge" && given.some((score) => score < 0.5));
  return given.length > 0 && isDecided ? REDUCE[reducer](given) : null;
}
