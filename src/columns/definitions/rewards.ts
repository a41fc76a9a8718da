import type { Dataset } from "../../datasets/open";
import { numberIn } from "../../datasets/rewards/apply";
import { mean, sum } from "../../support/numbers";
import { Partition } from "../partition";
import type { Column, ComputedColumn, Value, Values } from "../types";
import { numberOf, Vector, withNumbers } from "../vector";
import { columnsFrom } from "./define";
import { rewardDisagrees } from "./reward-disagrees";

const fromFile = columnsFrom("file");
const derived = columnsFrom("derived");

/** GRPO adds this to a group's standard deviation. */
const EPSILON = 1e-4;
/** Sums of single-precision terms that differ by less are equal. */
const isSame = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-6 * Math.max(1, Math.abs(a));

export const termColumn = (field: string): string => `rewards.${field.replace(/^rewards\./, "")}`;

/** The fields of the reward terms of all the dataset's runs. */
export function termsOf({ rewards }: Dataset): string[] {
  return [...new Set([...rewards.values()].flatMap(({ terms }) => terms.map(({ field }) => field)))];
}

/** A column whose values are worked out for one group at a time. */
function byGroup(
  inputs: string[],
  fill: (samples: number[], inputs: Values[], set: (index: number, value: Value) => void) => void,
): Pick<ComputedColumn, "inputs" | "needsAll" | "compute"> {
  return {
    inputs: ["group_key", ...inputs],
    needsAll: true,
    compute([keys, ...given]) {
      const vector = new Vector();
      for (const samples of new Partition(keys))
        fill([...samples], given, (index, value) => vector.set(index, value));
      return (index) => vector.get(index);
    },
  };
}

export function rewardColumns(dataset: Dataset): Column[] {
  const terms = termsOf(dataset);
  const schemes = [...dataset.rewards.values()];
  const logged = { of: ({ attempt }) => attempt.advantage ?? null } satisfies Partial<Column>;
  const weightsIn = new Map(
    [...dataset.rewards].map(([run, scheme]) => [
      run ?? null,
      terms.map((field) => scheme.terms.find((term) => term.field === field)?.weight ?? 0),
    ]),
  );
  return [
    fromFile("reward", "number", "The total reward", { of: ({ reward }) => reward }),
    ...terms.map((field) =>
      fromFile(termColumn(field), "number", "A term of the reward, before its weight", {
        of: ({ example, index }) => numberIn(example, index, field) ?? null,
      }),
    ),
    fromFile("logged_advantage", "number", "The advantage that the file logs", {
      ...logged,
      isInternal: true,
    }),
    schemes.every(({ advantage }) => advantage)
      ? fromFile("advantage", "number", "The advantage", logged)
      : derived(
          "advantage",
          "number",
          "The reward less its group's mean, over the group's standard deviation",
          ADVANTAGE,
        ),
    derived("zero_variance", "boolean", "Every sample of its group has the same total reward", ZERO_VARIANCE),
    derived(
      "outranks_correct",
      "boolean",
      "It is wrong, and has a higher reward than a correct sample of its group",
      OUTRANKS,
    ),
    derived(
      "responsible_term",
      "text",
      "The reward term that did most to favour a wrong sample, or to penalise a correct one",
      responsibleTerm(terms, weightsIn),
    ),
    derived(
      "reward_disagrees",
      "boolean",
      "The reward for correctness contradicts our grading against the gold answer",
      {
        inputs: ["run", "correct", "correct_source", "reward", ...terms.map(termColumn)],
        needsAll: true,
        compute: (inputs) => rewardDisagrees(inputs, terms),
      },
    ),
  ];
}

const ADVANTAGE = byGroup(["reward", "logged_advantage"], (samples, [rewards, logged], set) => {
  const known = withNumbers(samples, rewards);
  const values = known.map((at) => rewards.get(at) as number);
  const middle = mean(values);
  const deviation = Math.sqrt(sum(values.map((value) => (value - middle) ** 2)) / (values.length - 1));
  if (known.length > 1)
    known.forEach((at, place) =>
      set(at, isSame(values[place], middle) ? 0 : (values[place] - middle) / (deviation + EPSILON)),
    );
  for (const at of samples) if (logged.get(at) !== null) set(at, logged.get(at));
});

const ZERO_VARIANCE = byGroup(["reward"], (samples, [rewards], set) => {
  const known = withNumbers(samples, rewards);
  const isFlat =
    known.length > 1 &&
    known.length === samples.length &&
    known.every((at) => isSame(rewards.get(at) as number, rewards.get(known[0]) as number));
  for (const at of known) set(at, isFlat);
});

/** The group's correct sample with the lowest reward. */
function lowestCorrect(samples: number[], rewards: Values, correct: Values): number | undefined {
  return withNumbers(samples, rewards)
    .filter((at) => correct.get(at))
    .sort((a, b) => (rewards.get(a) as number) - (rewards.get(b) as number))[0];
}

function outranks(rewards: Values, at: number, other: number | undefined): boolean {
  if (other === undefined) return false;
  const [own, others] = [rewards.get(at) as number, rewards.get(other) as number];
  return own > others && !isSame(own, others);
}

const OUTRANKS = byGroup(["reward", "correct"], (samples, [rewards, correct], set) => {
  const lowest = lowestCorrect(samples, rewards, correct);
  for (const at of withNumbers(samples, rewards))
    if (correct.get(at) !== null) set(at, !correct.get(at) && outranks(rewards, at, lowest));
});

function responsibleTerm(terms: string[], weightsIn: Map<Value, number[]>): ReturnType<typeof byGroup> {
  const inputs = ["run", "reward", "advantage", "correct", ...terms.map(termColumn)];
  return byGroup(inputs, (samples, [runs, rewards, advantages, correct, ...values], set) => {
    const weights = weightsIn.get(runs.get(samples[0]));
    if (!weights) return;
    const partsOf = (at: number): number[] =>
      values.map((term, place) => weights[place] * (numberOf(term.get(at)) ?? 0));
    const all = samples.map(partsOf);
    const usual = terms.map((_, term) => mean(all.map((parts) => parts[term])));
    const lowest = lowestCorrect(samples, rewards, correct);
    for (const [place, at] of samples.entries()) {
      const [advantage, isCorrect] = [numberOf(advantages.get(at)) ?? 0, correct.get(at)];
      const isFavoured = isCorrect === false && (advantage > 0 || outranks(rewards, at, lowest));
      if (!isFavoured && !(isCorrect && advantage < 0)) continue;
      const against = isFavoured && advantage <= 0 ? partsOf(lowest!) : usual;
      const pushes = all[place].map((part, term) => (part - against[term]) * (isFavoured ? 1 : -1));
      if (Math.max(...pushes) > 0) set(at, terms[pushes.indexOf(Math.max(...pushes))]);
    }
  });
}
