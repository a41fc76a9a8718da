import { NumberIndex } from "../../support/number-index";
import { quantile } from "../../support/numbers";
import type { Column, Value, Values } from "../types";
import { numberOf } from "../vector";
import { columnsFrom } from "./define";

const fromFile = columnsFrom("file");
const derived = columnsFrom("derived");

export const REWARD_COLUMNS: Column[] = [
  fromFile("reward", "number", "The total reward", { of: ({ reward }) => reward }),
  fromFile("advantage", "number", "The advantage", { of: ({ attempt }) => attempt.advantage ?? null }),
  derived("zero_variance", "boolean", "Every sample of its group has the same reward", {
    inputs: ["group_key", "reward"],
    needsAll: true,
    compute: zeroVariance,
  }),
  derived("reward_disagrees", "boolean", "A high reward for an answer that we grade wrong, or the reverse", {
    inputs: ["reward", "correct", "correct_source"],
    needsAll: true,
    compute: rewardDisagrees,
  }),
];

function zeroVariance([keys, rewards]: Values[]): (index: number) => Value {
  const groups = new NumberIndex();
  const [sizes, shared] = [new Uint32Array(keys.length), new Float64Array(keys.length)];
  for (let at = 0; at < keys.length; at++) {
    if (keys.get(at) === null) continue;
    const [group, reward] = [groups.add(keys.get(at) as number), numberOf(rewards.get(at)) ?? NaN];
    shared[group] = sizes[group]++ === 0 || shared[group] === reward ? reward : NaN;
  }
  return (at) => {
    if (numberOf(rewards.get(at)) === null) return null;
    const group = groups.get(keys.get(at) as number)!;
    return sizes[group] > 1 && !Number.isNaN(shared[group]);
  };
}

function rewardDisagrees([rewards, correct, sources]: Values[]): (index: number) => Value {
  const gradedReward = (at: number): number | null =>
    sources.get(at) === "gold" ? numberOf(rewards.get(at)) : null;
  const [wrong, right]: number[][] = [[], []];
  for (let at = 0; at < rewards.length; at++)
    if (gradedReward(at) !== null) (correct.get(at) ? right : wrong).push(gradedReward(at)!);
  const threshold = highRewardFrom(wrong, right);
  return (at) => (gradedReward(at) === null ? null : gradedReward(at)! > threshold !== correct.get(at));
}

/** Halfway between the usual rewards of correct and of wrong answers, since every trainer has its own scale. */
function highRewardFrom(wrong: number[], right: number[]): number {
  if (wrong.length > 0 && right.length > 0) {
    const [low, high] = [quantile(wrong, 0.5), quantile(right, 0.5)];
    if (low < high) return (low + high) / 2;
  }
  const all = right.concat(wrong);
  const [least, most] = all.length > 0 ? [quantile(all, 0), quantile(all, 1)] : [0, 0];
  return least < most ? (least + most) / 2 : 0.5;
}
