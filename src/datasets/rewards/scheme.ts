import { NO_FIELD, type ReadOptions } from "../types";
import type { Observation, RewardScheme } from "./types";
import {
  type CentredGroup,
  centredGroups,
  directionOf,
  fits,
  informative,
  partsOfTotal,
  scaleOf,
} from "./weights";

const TOTALS = [
  /^(?:total_|final_)?rewards?$|^rewards?[_/]total$/i,
  /^(?:total_|final_)?scores?$/i,
  /^return$/i,
];
const ADVANTAGE = /^adv(?:antages?)?$/i;
const TERM = /reward|^acc(?:uracy)?$|penalty|bonus|_score$/i;
const NEVER_A_TERM =
  /^(?:(?:global_|train(?:ing)?_)?steps?|iter(?:ation)?|epoch|seed|rank|temperature|top_[pk]|(?:\w*_)?(?:id|idx|index|uid|time|timestamp)|file)$/i;

const lastKey = (path: string): string => path.slice(path.lastIndexOf(".") + 1);
const depth = (path: string): number => path.split(".").length;

/** By its name alone. Deep inside a row, such a name is more often a detail of the environment. */
const isNamedAsTerm = (path: string): boolean =>
  /(?:^|\.)rewards?(?:_(?:terms|components|breakdown))?\.[^.]+$/i.test(path) ||
  (depth(path) <= 2 && TERM.test(lastKey(path)));

/** Whether rows with these fields are worth looking at. */
export const mayHoldRewards = (fields: string[]): boolean =>
  fields.some(
    (path) => isNamedAsTerm(path) || [ADVANTAGE, ...TOTALS].some((name) => name.test(lastKey(path))),
  );

const named = (fields: string[], names: RegExp[]): string | undefined =>
  names.flatMap((name) =>
    fields.filter((path) => name.test(lastKey(path))).sort((a, b) => depth(a) - depth(b)),
  )[0];

const rounded = (weight: number, digits: number): number => Number(weight.toPrecision(digits));

/**
 * Decides from some of a run's samples. TRL logs a column for each reward function, under any name, and no total.
 * `isSettled` is false while more samples could still change the weights.
 */
export function schemeOf(
  samples: Observation[],
  { rewardKey, advantageKey }: ReadOptions,
  isTrl: boolean,
): { scheme?: RewardScheme; isSettled: boolean } {
  const all = [...new Set(samples.flatMap(({ values }) => [...values.keys()]))];
  const advantage = advantageKey === NO_FIELD ? undefined : advantageKey || named(all, [ADVANTAGE]);
  const fields = all.filter(
    (path) => path !== advantage && !ADVANTAGE.test(lastKey(path)) && !NEVER_A_TERM.test(lastKey(path)),
  );
  if (rewardKey === NO_FIELD) return { scheme: { terms: [], advantage, basis: "logged" }, isSettled: true };
  const given = rewardKey ? rewardKey.split(",").map((path) => path.trim()) : [];
  const total = given.length > 1 ? undefined : (given[0] ?? (isTrl ? undefined : named(fields, TOTALS)));
  if (total)
    return {
      scheme: { total, terms: termsOfTotal(samples, fields, total), advantage, basis: "logged" },
      isSettled: true,
    };

  const likely = given.length > 0 ? given : fields.filter((path) => isTrl || isNamedAsTerm(path));
  const plain = (terms: string[], basis: RewardScheme["basis"]): RewardScheme => ({
    terms: terms.map((field) => ({ field, weight: 1 })),
    advantage,
    basis,
  });
  const candidates = given.length > 0 ? given : fields;
  const groups = advantage ? centredGroups(samples, candidates, advantage) : [];
  if (informative(groups).length === 0)
    return {
      scheme: likely.length > 0 || advantage ? plain(likely, "unchecked") : undefined,
      isSettled: !advantage,
    };

  const varies = (field: string, group: CentredGroup): boolean => group.terms.get(field)!.some(Boolean);
  const varying = candidates.filter((field) => groups.some((group) => varies(field, group)));
  const found = weightsOf(groups, varying, likely, isTrl);
  if (!found) return { scheme: plain(likely, "unfit"), isSettled: groups.length > 40 };
  // A term that never varies within a group leaves no trace in the advantage. TRL's other columns follow its terms.
  const last = Math.max(...[...found.weights.keys()].map((field) => candidates.indexOf(field)));
  const isConstant = (field: string): boolean =>
    new Set(samples.map(({ values }) => values.get(field))).size === 1;
  const terms = candidates.flatMap((field, at) => {
    const isNamed = given.length > 0 || isNamedAsTerm(field);
    if (varying.includes(field))
      return found.weights.has(field) || isNamed ? { field, weight: found.weights.get(field) ?? 0 } : [];
    return isNamed || (isTrl && (at < last || isConstant(field))) ? { field, weight: 1 } : [];
  });
  const isSeen = ({ field }: { field: string }): boolean =>
    groups.filter((group) => varies(field, group)).length >= 6;
  return { scheme: { terms, advantage, basis: found.basis }, isSettled: terms.every(isSeen) };
}

function termsOfTotal(samples: Observation[], fields: string[], total: string): RewardScheme["terms"] {
  const others = fields.filter((path) => path !== total);
  const likely = others.filter((path) => isNamedAsTerm(path) && !TOTALS[0].test(lastKey(path)));
  const sumsUp = ({ values }: Observation): boolean =>
    !(Math.abs(likely.reduce((rest, field) => rest - (values.get(field) || 0), values.get(total)!)) > 1e-4);
  if (likely.length > 0 && samples.every(sumsUp)) return likely.map((field) => ({ field, weight: 1 }));
  const shallow = others.filter((path) => depth(path) <= 2 && !likely.includes(path));
  const parts = partsOfTotal(samples, [...likely, ...shallow], total);
  // A lone copy of the total, such as a verdict, is no part of it.
  if (likely.length === 0 && (parts?.size ?? 0) < 2) return [{ field: total, weight: 1 }];
  return others
    .filter((field) => likely.includes(field) || parts?.has(field))
    .map((field) => ({ field, weight: parts ? rounded(parts.get(field) ?? 0, 3) : null }));
}

/** The simplest account of the advantage: a plain sum before a weighted one, and of the fewest leading columns. */
function weightsOf(
  groups: CentredGroup[],
  varying: string[],
  likely: string[],
  isTrl: boolean,
): { weights: Map<string, number>; basis: RewardScheme["basis"] } | undefined {
  const sets = [
    varying.filter(isNamedAsTerm),
    ...varying.map((_, at) => varying.slice(0, at + 1)),
    varying.filter((field) => likely.includes(field)),
  ].filter(({ length }) => length > 0);
  const ones = (fields: string[]): number[] | undefined => {
    const weights = fields.map(() => 1);
    return fits(groups, fields, weights) ? weights : undefined;
  };
  for (const find of [ones, (fields: string[]) => directionOf(groups, fields)]) {
    for (const fields of sets) {
      const direction = find(fields);
      if (!direction) continue;
      const scale = scaleOf(groups, fields, direction, isTrl);
      const tidy = (digits: number): number[] =>
        direction.map((weight) => (Math.abs(weight) < 1e-5 ? 0 : rounded(weight * (scale ?? 1), digits)));
      const weights = [2, 3, 4].map(tidy).find((each) => fits(groups, fields, each)) ?? tidy(6);
      const kept = new Map(fields.flatMap((field, at) => (weights[at] === 0 ? [] : [[field, weights[at]]])));
      const isPlain = [...kept.values()].every((weight) => weight === 1);
      return { weights: kept, basis: isPlain ? "sum" : scale ? "recovered" : "relative" };
    }
  }
}
