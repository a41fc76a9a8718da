import { type FieldValues, titleOf } from "./field-values";
import { orderRows, type Rows } from "./ordering";
import type { FieldFilter, FieldGroup, Page, Query } from "./types";

const MOST_GROUPS = 300;
/** More fractions than this are a measure, to be cut into ranges. Whole numbers, such as training steps, are names for longer. */
const MOST_FRACTIONS = 20;
const RANGES = 10;

type Slot = Pick<FieldGroup, "title" | "where">;

/** Sums up the rows by a field. A filter on that field is left out, so that the other groups stay in sight. */
export function groupRows(all: Rows, query: Query, name: string): Page["groups"] {
  const where = query.where?.filter((filter) => filter.name !== name);
  const rows = orderRows(all, { ...query, sort: "file", byField: undefined, where });
  const field = all.valuesOf(name);
  const { slots, slotOf } = slotsOf(field, name);
  const sums = new Map<number, Record<"rows" | "scored" | "score" | "errors" | "graded" | "right", number>>();
  for (const row of rows) {
    if (row >= field.codes.length) break;
    const slot = slotOf[field.codes.get(row)];
    const sum = sums.get(slot) ?? { rows: 0, scored: 0, score: 0, errors: 0, graded: 0, right: 0 };
    sums.set(slot, sum).get(slot)!.rows++;
    const score = row < all.survey.size ? all.scores?.summaryOf(all.survey.contents.get(row)) : undefined;
    if (!score) continue;
    sum.graded += score.graded;
    sum.right += score.right;
    if (Number.isNaN(score.score)) continue;
    sum.scored++;
    sum.score += score.score;
    sum.errors += Number(score.isMarked);
  }
  const share = (part: number, whole: number): number | null => (whole > 0 ? part / whole : null);
  const largest = [...sums].sort(([, a], [, b]) => b.rows - a.rows).slice(0, MOST_GROUPS);
  const shown = largest
    .sort(([a], [b]) => a - b)
    .map(([slot, sum]) => ({
      ...slots(slot),
      rows: sum.rows,
      meanScore: share(sum.score, sum.scored),
      errorShare: share(sum.errors, sum.scored),
      rightShare: share(sum.right, sum.graded),
    }));
  return { shown, more: sums.size - shown.length };
}

/** For each code its group, numbered in the order of the values; rows without the field come last. */
function slotsOf(field: FieldValues, name: string): { slots(slot: number): Slot; slotOf: number[] } {
  const codes = field.ascending();
  const values = codes.map((code) => field.values[code]!);
  const filter = (relation: FieldFilter["relation"], value: FieldFilter["value"]): FieldFilter => ({
    name,
    relation,
    value,
  });
  const none: Slot = { title: "(none)", where: [filter("=", null)] };
  const slotOf = [Infinity];
  const isMeasure =
    values.every((value) => typeof value === "number") &&
    values.length > (values.every(Number.isInteger) ? MOST_GROUPS : MOST_FRACTIONS);
  if (!isMeasure) {
    codes.forEach((code, at) => (slotOf[code] = at));
    return {
      slotOf,
      slots: (at) =>
        at === Infinity ? none : { title: titleOf(values[at]), where: [filter("=", values[at])] },
    };
  }
  const width = roundWidth((values.at(-1)! - values[0]) / RANGES);
  const edge = (slot: number): number => Number((slot * width).toPrecision(12));
  codes.forEach((code, at) => {
    const slot = Math.round(values[at] / width);
    slotOf[code] = values[at] < edge(slot) ? slot - 1 : slot;
  });
  const range = (slot: number): Slot => ({
    title: `${edge(slot)} to ${edge(slot + 1)}`,
    where: [filter("≥", edge(slot)), filter("<", edge(slot + 1))],
  });
  return { slotOf, slots: (slot) => (slot === Infinity ? none : range(slot)) };
}

/** The next of 1, 2 or 5 times a power of ten. */
function roundWidth(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].find((factor) => factor * power >= least)! * power;
}
