import { termColumn } from "../columns/definitions/rewards";
import { quotedName } from "../columns/expression";
import { presetOf } from "../columns/presets";
import { summarise } from "../columns/summary";
import { numberOf } from "../columns/vector";
import { formulaOf } from "../datasets/reading-words";
import type { RewardScheme } from "../datasets/rewards/types";
import { count } from "../support/words";
import type { Draft, Run } from "./run";
import type { TermSummary } from "./types";
import { figure, whole } from "./words";

/** A term is taken to have died if its earlier training steps make so long a flat stretch less likely than this. */
const BY_CHANCE = 0.005;
const FEWEST_SAMPLES = 16;

/** A term's share is its covariance with the total within groups, over the total's variance there. */
export function termSummaries(run: Run, groups: Uint32Array[]): TermSummary[] {
  const { table, scheme, samples } = run;
  const columns = scheme?.terms.map(({ field }) => termColumn(field)) ?? [];
  const rewards = table.values("reward");
  function covarianceWith(name: string): number {
    const values = table.values(name);
    let total = 0;
    for (const group of groups) {
      let [size, own, reward, product] = [0, 0, 0, 0];
      for (const index of group) {
        const y = numberOf(rewards.get(index));
        if (y === null) continue;
        const x = numberOf(values.get(index)) ?? 0;
        size++;
        own += x;
        reward += y;
        product += x * y;
      }
      if (size > 1) total += product - (own * reward) / size;
    }
    return total;
  }
  const variance = covarianceWith("reward");
  const means = summarise(table, samples, columns);
  const [advantaged, responsible] = [
    run.matching(presetOf("wrong-advantaged").where),
    table.values("responsible_term"),
  ];
  return (scheme?.terms ?? []).map(({ field, weight }, at) => ({
    field,
    column: columns[at],
    weight,
    mean: means[at].mean,
    varianceShare:
      weight === null || variance < 1e-9 ? null : (weight * covarianceWith(columns[at])) / variance,
    wrongAdvantaged: advantaged.filter((index) => responsible.get(index) === field).length,
  }));
}

/** Terms that are NaN, all zero or constant: throughout, or from some training step on. */
export function deadTerms(
  { table, samples, steps }: Run,
  terms: TermSummary[],
  isSolved: boolean,
): (Draft & { flatColumn?: string })[] {
  return terms.flatMap(({ field, column }): ReturnType<typeof deadTerms> => {
    const values = table.values(column);
    const valueAt = (index: number): number | null => numberOf(values.get(index));
    const isFlat = (some: Uint32Array, value: number | null): boolean =>
      some.every((index) => valueAt(index) === value);
    const last = valueAt((steps.at(-1)?.samples ?? samples)[0]);
    const state = last === null ? "NaN or missing" : last === 0 ? "zero" : `constant at ${figure(last)}`;
    const where = `${quotedName(column)} == ${last}`;
    const dead = (when: string, filter: string): Draft & { flatColumn: string } => ({
      flatColumn: column,
      kind: "dead-term",
      level: isSolved && last !== null && last > 0 ? "observation" : "warning",
      text: `The reward term ${field} is ${state} ${when}.`,
      detail: "A term that is the same for all the samples of a group teaches nothing.",
      where: filter,
    });
    if (isFlat(samples, last))
      return last === null || samples.length >= FEWEST_SAMPLES ? [dead("for every sample", where)] : [];
    const from = steps.findLastIndex((step) => !isFlat(step.samples, last)) + 1;
    const wereFlat = steps.slice(0, from).filter((step) => isFlat(step.samples, last)).length;
    if (
      from > 0 &&
      ((wereFlat + 1) / (from + 2)) ** (steps.length - from) < BY_CHANCE &&
      steps.length - from >= 3
    )
      return [
        dead(`from training step ${steps[from].step} on`, `${where} and train_step >= ${steps[from].step}`),
      ];
    const invalid = samples.filter((index) => values.get(index) !== null && valueAt(index) === null).length;
    if (invalid === 0) return [];
    const text = `The reward term ${field} is NaN or not a number for ${whole(invalid)} of ${count(samples.length, "sample")}.`;
    return [{ kind: "dead-term", level: "warning", text, where: `${quotedName(column)} == null` }];
  });
}

const BASES: Record<Exclude<RewardScheme["basis"], "logged">, string> = {
  sum: "That plain sum fits the logged advantage.",
  recovered: "The plain sum does not fit the logged advantage, so the weights were recovered from it.",
  relative:
    "The plain sum does not fit the logged advantage, so the weights were recovered from it. Only their ratios can be told.",
  unfit:
    "No weights fit the logged advantage, so the total and the terms held responsible may be off. Name the fields with --reward-key, or in Fields.",
  unchecked: "There is nothing to check that against, so all weights are taken to be 1.",
};

/** Which fields the figures come from. */
export function schemeStatement({ total, terms, advantage, basis }: RewardScheme): Draft {
  const parts = terms.filter(({ field }) => field !== total);
  const made = parts.some(({ weight }) => weight === null)
    ? ` It is no weighted sum of ${parts.map(({ field }) => field).join(", ")}, so no term can be held responsible.`
    : ` It follows ${formulaOf(parts)}.`;
  const reward = total
    ? `The total reward is the field ${total}.${parts.length > 0 ? made : ""}`
    : terms.length === 0
      ? "No reward was found. Name its field with --reward-key, or in Fields."
      : `No total reward is logged, so it is taken as ${formulaOf(terms)}. ${basis === "logged" ? "" : BASES[basis]}`;
  const advantages = advantage
    ? `The advantage is the field ${advantage}.`
    : "No advantage is logged, so it is derived as in GRPO: the reward less its group's mean, over the group's standard deviation.";
  return {
    kind: "fields",
    level: basis === "unfit" ? "warning" : "note",
    text: reward.trim(),
    detail: advantages,
  };
}
