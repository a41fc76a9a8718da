import { DistinctAnswers } from "../answers";
import type { SampleTable } from "../columns/table";
import { meanOfShares } from "../support/intervals";
import { groupsBy } from "./problem-groups";
import type { PassRates } from "./types";

export const PASS_RATE_COLUMNS = ["group_key", "correct", "answer"];
const EVERY_K_UP_TO = 16;

/** The chance that `k` of `size` samples, drawn without replacement, are all among `some`. */
function allAmong(some: number, size: number, k: number): number {
  let chance = 1;
  for (let drawn = 0; drawn < k && chance > 0; drawn++) chance *= Math.max(0, some - drawn) / (size - drawn);
  return chance;
}

/**
 * pass@k (any of k samples is correct) and pass^k (all are) by their unbiased estimators, and the accuracy of a
 * majority vote over each group. An unknown sample counts as not correct. Nothing is given if all are unknown.
 */
export function passRates(table: SampleTable, samples: Uint32Array): PassRates {
  const [correct, answers] = [table.values("correct"), table.values("answer")];
  if (samples.every((index) => correct.get(index) === null))
    return { passAt: {}, passHat: {}, majorityVote: null };
  const groups = groupsBy(table, samples, "group_key");
  const counts = groups.map((group) => ({
    size: group.length,
    right: group.filter((index) => correct.get(index)).length,
  }));
  // A few small groups, as at the end of a run, must not limit k for all.
  const most = counts.map(({ size }) => size).sort((a, b) => a - b)[Math.floor(counts.length / 10)];
  const ks = Array.from({ length: most }, (_, at) => at + 1).filter(
    (k) => k <= EVERY_K_UP_TO || k === most || Number.isInteger(Math.log2(k)),
  );
  const byK = (chance: (size: number, right: number, k: number) => number): PassRates["passAt"] =>
    Object.fromEntries(
      ks.map((k) => {
        const shares = counts.flatMap(({ size, right }) => (size >= k ? chance(size, right, k) : []));
        const leftOut = counts.length - shares.length;
        return [k, { ...meanOfShares(shares), ...(leftOut > 0 && { leftOut }) }];
      }),
    );

  /** Where answers tie for the most votes, each is picked equally often. */
  function voteOf(group: Uint32Array): number {
    const distinct = new DistinctAnswers();
    const tallies: { votes: number; right: number }[] = [];
    for (const index of group) {
      if (answers.get(index) === null) continue;
      const tally = (tallies[distinct.numberOf(answers.get(index) as string)] ??= { votes: 0, right: 0 });
      tally.votes++;
      tally.right += Number(correct.get(index) === true);
    }
    const winning = tallies.reduce((votes, tally) => Math.max(votes, tally.votes), 0);
    const winners = tallies.filter(({ votes }) => votes === winning);
    return winners.reduce((total, { right }) => total + right / winning / winners.length, 0);
  }
  const hasVote = most > 1 && samples.some((index) => answers.get(index) !== null);
  return {
    passAt: byK((size, right, k) => 1 - allAmong(size - right, size, k)),
    passHat: byK((size, right, k) => allAmong(right, size, k)),
    majorityVote: hasVote ? meanOfShares(groups.map(voteOf)) : null,
  };
}
