import type { Attempt } from "../datasets/types";
import { compare } from "../judge/compare";
import { concurrencyOf, type Judge } from "../judge/judge";
import { reduceScores } from "../scoring/reduce";
import type { Reducer, Scorer } from "../scoring/types";
import { scoreAll } from "../search/score-all";
import type { Job } from "../support/job";
import { workThrough } from "../support/work-through";
import { valuesOf } from "./contender";
import type { GoldPreference } from "./gold";
import type { Evaluation } from "./types";

/** One chosen response against one rejected one. The indices are within their sides. */
export interface Pairing {
  gold: GoldPreference;
  chosen: number;
  rejected: number;
}

export interface PairOutcome extends Pairing {
  /** The chance that the chosen one wins when the model is asked once, in a random order: 0, ½ or 1. */
  credit: number;
  /** There is a preference, and the order does not change it. */
  isConsistent: boolean;
  /** A tie, or no verdict. */
  isUndecided: boolean;
}

export function pairingsOf(gold: GoldPreference): Pairing[] {
  return gold.chosen.flatMap((_, chosen) => gold.rejected.map((_, rejected) => ({ gold, chosen, rejected })));
}

/** Prefers the response with the higher value. */
export function outcomesByValue(
  pairings: Pairing[],
  valueOf: (response: Attempt) => number | null,
): PairOutcome[] {
  return pairings.map((pairing) => {
    const [a, b] = [
      valueOf(pairing.gold.chosen[pairing.chosen]),
      valueOf(pairing.gold.rejected[pairing.rejected]),
    ];
    const isUndecided = a === null || b === null || a === b;
    return { ...pairing, credit: Number(!isUndecided && a > b), isConsistent: !isUndecided, isUndecided };
  });
}

export async function scorePairs(
  scorer: Scorer,
  preferences: GoldPreference[],
  reducer: Reducer,
  failures: Evaluation["failures"],
  job: Job,
): Promise<PairOutcome[]> {
  const responses = preferences.flatMap(({ file, row, problem, chosen, rejected }) =>
    [...chosen, ...rejected].map((response) => ({ file, row, problem, steps: response.steps, response })),
  );
  const scores = valuesOf(await scoreAll(scorer, responses, job), responses, failures);
  const values = new Map(
    responses.map(({ response }, at) => [response, reduceScores(scores[at] ?? [], reducer)]),
  );
  return outcomesByValue(preferences.flatMap(pairingsOf), (response) => values.get(response) ?? null);
}

export async function judgePairs(
  judge: Judge,
  preferences: GoldPreference[],
  failures: Evaluation["failures"],
  job: Job,
): Promise<PairOutcome[]> {
  const pairings = preferences.flatMap(pairingsOf);
  const results = await workThrough(
    pairings,
    { activity: `Asking ${judge.model.info.name}`, concurrency: concurrencyOf(judge.model) },
    async ({ gold, chosen, rejected }, job) =>
      (await compare(judge, { ...gold, a: gold.chosen[chosen].text, b: gold.rejected[rejected].text }, job))
        .orders,
    job,
  );
  return valuesOf(
    results,
    pairings.map(({ gold }) => gold),
    failures,
  ).map((found, at) => {
    const orders = found ?? [null, null];
    const isUndecided = orders.includes(null);
    const credit = orders.filter((side) => side === "A").length / 2;
    return { ...pairings[at], credit, isConsistent: !isUndecided && orders[0] === orders[1], isUndecided };
  });
}
