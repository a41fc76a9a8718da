import { grouped } from "../../support/grouped";
import { dot, leastSquares, solve } from "../../support/least-squares";
import { mean, quantile, sum } from "../../support/numbers";
import type { Observation } from "./types";

/** A problem that is drawn twice in one training step looks like one group, and fits no weights. */
const MOST_MISFITS = 0.15;
/** TRL divides by the group's standard deviation plus this. */
const TRL_EPSILON = 1e-4;
const MOST_TERMS = 12;

/** One group's values less their means. A trainer sums a missing or NaN term as 0. */
export interface CentredGroup {
  step: string;
  advantage: number[];
  terms: Map<string, number[]>;
}

const valuesOf = (samples: Observation[], field: string): number[] =>
  samples.map(({ values }) => (Number.isFinite(values.get(field)) ? values.get(field)! : 0));

function centred(values: number[]): number[] {
  const middle = mean(values);
  return values.map((value) => (Math.abs(value - middle) < 1e-9 ? 0 : value - middle));
}

const norm = (values: number[]): number => Math.sqrt(dot(values, values));

export function centredGroups(samples: Observation[], fields: string[], advantage: string): CentredGroup[] {
  const groups = [...grouped(samples, ({ group }) => group).values()].filter(({ length }) => length > 1);
  return groups.map((group) => ({
    step: group[0].step,
    advantage: centred(valuesOf(group, advantage)),
    terms: new Map(fields.map((field) => [field, centred(valuesOf(group, field))])),
  }));
}

function totalIn({ terms, advantage }: CentredGroup, fields: string[], weights: number[]): number[] {
  return advantage.map((_, at) => sum(fields.map((field, term) => weights[term] * terms.get(field)![at])));
}

/** From 0, where the advantage is the total up to a positive factor, to 2. */
function misfit(group: CentredGroup, fields: string[], weights: number[]): number {
  const total = totalIn(group, fields, weights);
  const [a, b] = [norm(total), norm(group.advantage)];
  // The rounding of equal totals in single precision, divided by epsilon, gives advantages this large.
  if (a < 1e-6 || b < 1e-6) return a < 1e-3 && b < 0.01 ? 0 : 1;
  return 1 - dot(total, group.advantage) / (a * b);
}

export const informative = (groups: CentredGroup[]): CentredGroup[] =>
  groups.filter(({ advantage }) => norm(advantage) > 0.01);

export function fits(groups: CentredGroup[], fields: string[], weights: number[]): boolean {
  // Where only one term varies, any weights fit. Such groups must not outvote those that can tell.
  const varying = ({ terms }: CentredGroup): number =>
    [...terms.values()].filter((values) => norm(values) > 0).length;
  return [informative(groups), groups.filter((group) => varying(group) > 1)].every(
    (some) =>
      some.filter((group) => misfit(group, fields, weights) > 1e-5).length <= MOST_MISFITS * some.length,
  );
}

/** Weights, the largest of size 1, whose sum is in each group the advantage times some factor. */
export function directionOf(groups: CentredGroup[], fields: string[]): number[] | undefined {
  let used = informative(groups);
  for (let round = 0; round < 4 && used.length > 0; round++) {
    const [matrix, along] = [fields.map(() => fields.map(() => 0)), fields.map(() => 0)];
    for (const { terms, advantage } of used) {
      const columns = fields.map((field) => terms.get(field)!);
      const parts = columns.map((column) => dot(column, advantage) / norm(advantage));
      for (const [row, column] of columns.entries()) {
        along[row] += parts[row];
        columns.forEach((other, at) => (matrix[row][at] += dot(column, other) - parts[row] * parts[at]));
      }
    }
    const raw = solve(matrix, along);
    const weights = raw.map((weight) => weight / Math.max(...raw.map(Math.abs)));
    if (weights.every(Number.isFinite) && fits(groups, fields, weights)) return weights;
    used = used
      .toSorted((a, b) => misfit(a, fields, weights) - misfit(b, fields, weights))
      .slice(0, Math.floor(used.length * 0.85));
  }
}

/** The factor that makes the weights the trainer's own, where the advantage gives it away. */
export function scaleOf(
  groups: CentredGroup[],
  fields: string[],
  weights: number[],
  isTrl: boolean,
): number | undefined {
  const used = informative(groups).filter((group) => misfit(group, fields, weights) <= 1e-5);
  const deviations = used.map((group) =>
    [group.advantage, totalIn(group, fields, weights)].map(
      (values) => norm(values) / Math.sqrt(values.length - 1),
    ),
  );
  const agreed = (scales: number[], within: number): number | undefined => {
    const middle = quantile(scales, 0.5);
    return middle > 0 &&
      scales.filter((scale) => Math.abs(scale / middle - 1) < within).length >= 0.75 * scales.length
      ? middle
      : undefined;
  };
  if (used.length < 2) return undefined;
  // Divided by the deviation plus epsilon, the advantage falls short of a deviation of 1 by a telling amount.
  if (deviations.every(([own]) => own > 0.8 && own < 1.0001))
    return isTrl
      ? agreed(
          deviations.map(([own, total]) => (TRL_EPSILON * own) / (1 - own) / total),
          0.02,
        )
      : undefined;
  // One factor in several training steps is no batch's deviation: the advantage is not divided at all.
  const isUnscaled = new Set(used.map(({ step }) => step)).size > 1;
  return isUnscaled
    ? agreed(
        deviations.map(([own, total]) => own / total),
        1e-3,
      )
    : undefined;
}

/** The fewest of these fields, the earlier ones first, whose weighted sum and a constant give the logged total. */
export function partsOfTotal(
  samples: Observation[],
  fields: string[],
  total: string,
): Map<string, number> | undefined {
  const known = samples.filter(({ values }) => Number.isFinite(values.get(total)));
  const target = centred(valuesOf(known, total));
  const columns = new Map(fields.map((field) => [field, centred(valuesOf(known, field))]));
  const chosen: string[] = [];
  // With too few samples for its fields, anything fits.
  while (norm(target) > 0 && chosen.length < Math.min(fields.length, MOST_TERMS, known.length / 3)) {
    const tries = fields
      .filter((field) => !chosen.includes(field))
      .map((field) => {
        const used = [...chosen, field].map((each) => columns.get(each)!);
        const weights = leastSquares(used, target);
        const rest = target.map(
          (value, at) => value - sum(used.map((column, term) => weights[term] * column[at])),
        );
        return { field, weights, rest: norm(rest) / norm(target) };
      });
    const best = tries.reduce((a, b) => (b.rest < a.rest - 1e-6 ? b : a));
    chosen.push(best.field);
    if (best.rest > 1e-3) continue;
    const matters = (field: string, at: number): boolean =>
      Math.abs(best.weights[at]) * norm(columns.get(field)!) > 2e-3 * norm(target);
    return new Map(chosen.flatMap((field, at) => (matters(field, at) ? [[field, best.weights[at]]] : [])));
  }
}
