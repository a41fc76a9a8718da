import { quotedName } from "../columns/expression";
import type { Draft } from "./run";
import type { Change, TermSummary, Trend } from "./types";
import { figure } from "./words";

const SUBJECTS: Record<string, string> = {
  reward: "The total reward",
  characters: "The mean length in characters",
  truncated: "The share of truncated replies",
  loop: "The share of replies that loop",
  empty: "The share of empty replies",
  errors: "The share of replies with a proved error",
  garbled: "The share of garbled replies",
  mixed_script: "The share of replies that mix scripts",
  wrong_advantaged: "The share of samples that are wrong but advantaged",
  reward_disagrees: "The share of rewards that disagree with our grading",
  zero_variance: "The share of samples in zero-variance groups",
};

const MAIN_SHARE = 1 / 3;

export const hasRisen = (change?: Change): boolean => change !== undefined && change.after > change.before;

/** "rises from 0.50 to 1.90, starting at training step 10". */
export function changeInWords(change: Change, isShare: boolean): string {
  const levels = `from ${figure(change.before, isShare)} to ${figure(change.after, isShare)}`;
  return `${hasRisen(change) ? "rises" : "falls"} ${levels}${change.isGradual ? ", starting" : ""} at training step ${change.since}`;
}

export function changeStatements(trends: Trend[], terms: TermSummary[], told: unknown[]): Draft[] {
  const accuracy = trends.find(({ kind }) => kind === "accuracy");
  const isLearning = hasRisen(accuracy?.change);
  const besideAccuracy =
    accuracy &&
    !isLearning &&
    (accuracy.change ? "while accuracy falls" : "while accuracy shows no clear change");
  return trends.flatMap(({ column, title, kind, isShare, where, change }): Draft[] => {
    if (!change || told.includes(column)) return [];
    const isRising = hasRisen(change);
    const term = terms.find((each) => each.column === column);
    // With several terms, the one that rises is the news and the total only follows it.
    const isExplained =
      kind === "reward" && trends.some((other) => other.kind === "term" && hasRisen(other.change));
    const isGaining = isRising !== (term?.weight ?? 1) < 0;
    const isExploited =
      (kind === "term" || kind === "reward") && isGaining && !isExplained && Boolean(besideAccuracy);
    const isFault =
      kind === "accuracy"
        ? !isRising
        : kind === "fault" || (kind === "misreward" && !isLearning)
          ? isRising
          : isExploited;
    const subject = SUBJECTS[column] ?? (kind === "term" ? `The reward term ${title}` : title);
    const sides = `${quotedName(column)} ${isRising ? ">" : "<"} ${Number(change.before.toPrecision(3))}`;
    return [
      {
        kind: "change",
        level: isFault ? "warning" : "observation",
        text: `${subject} ${changeInWords(change, isShare)}${isExploited ? `, ${besideAccuracy}` : ""}.`,
        detail:
          isExploited && term?.varianceShare != null && term.varianceShare >= MAIN_SHARE && terms.length > 1
            ? `It makes up ${figure(term.varianceShare, true)} of the reward's variance within groups, which is what the policy learns from.`
            : undefined,
        where: `train_step >= ${change.since} and ${where ? (isRising ? `(${where})` : `not (${where})`) : sides}`,
      },
    ];
  });
}
