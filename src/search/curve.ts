import { DistinctAnswers } from "../answers";
import { type Job, pacer } from "../support/job";
import { type Random, seededRandom, shuffled } from "../support/random";
import type { BestOfNReport, CurvePoint, RankedCandidate } from "./types";

export type Draw = Pick<RankedCandidate, "answer" | "correct" | "score">;

interface Ballot {
  /** Samples with equal answers share a party; −1 has no answer, and no vote. */
  party: number;
  correct: number;
  score: number;
}

const METHODS = ["vote", "bestOfN", "weightedVote", "oracle"] as const;
type Totals = Record<(typeof METHODS)[number], Float64Array>;

/** Accuracy for every N, over at least `subsets` random subsets. A pool of fewer than N gives all it has. */
export async function accuracyCurve(
  pools: Draw[][],
  subsets: number,
  seed: number,
  job: Job,
): Promise<CurvePoint[]> {
  const largest = pools.reduce((most, pool) => Math.max(most, pool.length), 0);
  const curve = Array.from({ length: largest }, (_, at) => ({
    n: at + 1,
    vote: 0,
    bestOfN: 0,
    weightedVote: 0,
    oracle: 0,
  }));
  const random = seededRandom(seed);
  const pace = pacer(job);
  for (const [done, pool] of pools.entries()) {
    await pace();
    job.onProgress?.({ message: "Drawing subsets", done, total: pools.length });
    const shares = sharesRight(ballotsOf(pool), subsets, random);
    for (const point of curve) {
      for (const method of METHODS) point[method] += shares[method][Math.min(point.n, pool.length) - 1];
    }
  }
  for (const point of curve) for (const method of METHODS) point[method] /= pools.length;
  return curve;
}

function ballotsOf(pool: Draw[]): Ballot[] {
  const answers = new DistinctAnswers();
  return pool.map(({ answer, correct, score }) => ({
    party: answer === null ? -1 : answers.numberOf(answer),
    correct: Number(correct),
    score: score ?? -Infinity,
  }));
}

/** Each shuffle is read from every starting point in turn, so that every sample is drawn equally often. */
function sharesRight(ballots: Ballot[], subsets: number, random: Random): Totals {
  const size = ballots.length;
  const totals = Object.fromEntries(METHODS.map((method) => [method, new Float64Array(size)])) as Totals;
  const tallies = [new Float64Array(size), new Float64Array(size)];
  const shuffles = Math.ceil(subsets / size);
  for (let round = 0; round < shuffles; round++) {
    const order = shuffled(ballots, random);
    for (let start = 0; start < size; start++) addDraw(order, start, totals, tallies);
  }
  for (const method of METHODS) totals[method] = totals[method].map((total) => total / (shuffles * size));
  return totals;
}

/** Draws the samples one by one and notes, after each, whether each method's pick is right. The order breaks ties. */
function addDraw(order: Ballot[], start: number, totals: Totals, [votes, weights]: Float64Array[]): void {
  const size = order.length;
  votes.fill(0);
  weights.fill(0);
  let [best, voted, weighted] = [order[start], order[start], order[start]];
  let [mostVotes, mostWeight, anyRight] = [0, -1, 0];
  for (let drawn = 0; drawn < size; drawn++) {
    const ballot = order[(start + drawn) % size];
    const { party, score } = ballot;
    if (score > best.score) best = ballot;
    if (party >= 0) {
      votes[party]++;
      weights[party] += Math.max(score, 0);
      if (votes[party] > mostVotes) {
        mostVotes = votes[party];
        voted = ballot;
      }
      if (weights[party] > mostWeight) {
        mostWeight = weights[party];
        weighted = ballot;
      }
    }
    anyRight ||= ballot.correct;
    totals.vote[drawn] += voted.correct;
    totals.bestOfN[drawn] += best.correct;
    totals.weightedVote[drawn] += weighted.correct;
    totals.oracle[drawn] += anyRight;
  }
}

export function matchOf(curve: CurvePoint[]): BestOfNReport["match"] {
  if (curve.length === 0) return null;
  const accuracy = curve.reduce((best, point) => Math.max(best, point.vote), 0);
  const leastN = (method: "vote" | "bestOfN"): number | null =>
    curve.find((point) => point[method] >= accuracy - 1e-9)?.n ?? null;
  return { accuracy, voteN: leastN("vote")!, bestOfN: leastN("bestOfN") };
}
