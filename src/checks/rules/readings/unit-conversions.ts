import { nearlyEqual } from "../../math/evaluate";
import { contains, type Expression, hasDecimals, isStated, uses } from "../../math/expression";
import { type Measure, measureOf, usualSizes } from "../../physical-units";
import type { Side } from "../../text/chains";
import type { Link } from "../../text/links";
import { textBefore } from "../../text/surroundings";
import { isMoney, unitWordsOf } from "../../text/unit-words";
import type { Worksheet } from "../../worksheet";
import { onNumbers, type Rule, tex } from "../rule";

const TEMPERATURE_SHIFTS = [273, 273.15];

function measuresOf(sheet: Worksheet, side: Side): Measure[] {
  const words = unitWordsOf(sheet, side);
  return (isMoney(sheet, side) ? ["dollar", ...words] : words).flatMap((word) => measureOf(word) ?? []);
}

/** The factors by which a change of unit could have scaled a quantity, each one at least 1. */
function factorsOf(sheet: Worksheet, { left, right }: Link): number[] {
  const named = textBefore(sheet, left, 200).match(/\b(?:cents|thousand|million|billion)/gi) ?? [];
  const measures = [left, right]
    .flatMap((side) => measuresOf(sheet, side))
    .concat(named.flatMap((word) => measureOf(word) ?? []));
  const kinds = [...new Set(measures.map(({ kind }) => kind))].slice(0, 4);
  const byKind = kinds.map((kind) => {
    const sizes = [...new Set(measures.flatMap((measure) => (measure.kind === kind ? measure.sizes : [])))];
    // With two units of a kind in sight, the change is between those. Money is in cents only where that is said.
    const isPair = new Set(measures.filter((measure) => measure.kind === kind)).size > 1 && sizes.length > 1;
    const others = isPair || (kind === "currency" && sizes[0] === 1) ? sizes : usualSizes(kind);
    const ratios = sizes.flatMap((size) => others.map((other) => size / other));
    const isExact = (ratio: number): boolean =>
      isPair || [ratio, 1 / ratio].some((x) => nearlyEqual(x, Math.round(x), 1e-6));
    return ratios
      .filter(isExact)
      .flatMap((ratio) => (kind === "length" ? [ratio, ratio ** 2, ratio ** 3] : ratio));
  });
  // A speed changes two units at once.
  const twoAtOnce =
    byKind.length === 2 && measures.length > 3 ? byKind[0].flatMap((a) => byKind[1].map((b) => a * b)) : [];
  return [...byKind.flat(), ...twoAtOnce]
    .map((factor) => Math.max(factor, 1 / factor))
    .filter((factor) => factor > 1.001);
}

/** A quantity may be in one unit on the left and in another on the right. */
export const unitConversions: Rule = {
  name: "unit-conversions",
  applies: onNumbers((link, sheet) => {
    const { left, right } = link;
    const ratio = Math.max(left.value / right.value, right.value / left.value);
    const tolerance = [left, right].some(({ expression }) => hasDecimals(expression)) ? 0.02 : 0.005;
    return (
      factorsOf(sheet, link).some((factor) => nearlyEqual(ratio, factor, tolerance)) ||
      (measuresOf(sheet, right)
        .concat(measuresOf(sheet, left))
        .some(({ kind }) => kind === "temperature") &&
        TEMPERATURE_SHIFTS.some((shift) => nearlyEqual(Math.abs(left.value - right.value), shift, 0.002)))
    );
  }),
  valid: [
    "2 × 1.5 hours = 180 minutes",
    "5 × 25 cents = $1.25",
    "1500000 × 2 = 3 million",
    tex`$2 \times 1.5 \mathrm{eV} = 4.8 \times 10^{-19} \mathrm{~J}$`,
    tex`$2 \times 36 \text{ km/h} = 20 \text{ m/s}$`,
    "3 × 2 psi = 41.4 kPa",
    "She paid 900 cents. Less the discount, that is 900 - 100 = $8.",
    "20 + 5 = 298 K",
  ],
  invalid: ["2 × 1.5 hours = 170 minutes", "3 × 65 = 120 kilometers", "8 × 0.5 = $5"],
};

/** A number, a fraction or a number times a power of ten. */
function isQuantity(expression: Expression): boolean {
  if (isStated(expression)) return true;
  if (expression.kind !== "operation") return false;
  const { name, operands } = expression;
  if (name === "neg") return isQuantity(operands[0]);
  if (name === "^") return operands[0].kind === "number" && operands[0].value === 10;
  if (name === "*") return isStated(operands[0]) && uses(operands[1], "^") && isQuantity(operands[1]);
  const isMixedNumber = name === "+" && uses(operands[1], "/") && isQuantity(operands[1]);
  return isStated(operands[0]) && (isMixedNumber || (name === "/" && isStated(operands[1])));
}

const singular = (word: string): string => word.toLowerCase().replace(/e?s$/, "");

/** One quantity of one thing may be worth another of something else: a scale, a price, a rate of exchange. */
export const exchangeRates: Rule = {
  name: "exchange-rates",
  applies: onNumbers(({ left, right }, sheet) => {
    const [from, to] = [left, right].map((side) => unitWordsOf(sheet, side).map(singular));
    if (from.length === 0 || from.join() === to.join()) return false;
    const hasUnitWithin = left.words.some(({ end }) => end <= left.end);
    if (isQuantity(left.expression) && !hasUnitWithin) return true;
    if (to.length === 0 ? isStated(right.expression) && !isMoney(sheet, right) : from.includes(to[0]))
      return false;
    // "3 pencils + 1 eraser = 124 cents", "1 pack + 2 packs = 60 beads".
    const isSumOfThings = uses(left.expression, "+") && !uses(left.expression, "*");
    if (isSumOfThings && Math.abs(right.value) > 2 * Math.abs(left.value)) return true;
    const ratio = Math.max(left.value / right.value, right.value / left.value);
    const isRate = (value: number): boolean => value > 2 && nearlyEqual(value, ratio);
    const isInLeft = contains(left.expression, (part) => part.kind === "number" && isRate(part.value));
    return (
      !isInLeft && sheet.problem.tokens.some(({ kind, text }) => kind === "number" && isRate(Number(text)))
    );
  }),
  valid: [
    tex`$\frac{1}{4} \text{ inch} = 5 \text{ miles}$`,
    tex`$1.5 \times 10^3 \text{ lire} = 2 \text{ dollars}$`,
    "3 pencils + 1 eraser = 124 cents",
    { problem: "A box holds 15 eggs.", steps: ["2 × 3 boxes = 90 eggs"] },
  ],
  invalid: ["3 apples + 4 red pears = 8 fruits", "60 miles / 2 hours = 20 mph"],
};

/** The terms of a sum may be in different units, or on a clock. */
export const mixedUnits: Rule = {
  name: "mixed-units",
  applies: onNumbers(({ left, right }, sheet) =>
    [left, right].some((side) => {
      if (unitWordsOf(sheet, side).some((word) => /^(?:[ap]m|o|uhr)$/i.test(word))) return true;
      const measures = measuresOf(sheet, side);
      const isMixed = measures.some(
        (a) => a.kind === "unitless" || measures.some((b) => a.kind === b.kind && a.sizes[0] !== b.sizes[0]),
      );
      return isMixed && uses(side.expression, "+", "-");
    }),
  ),
  valid: [
    "2 hours + 30 minutes = 150 minutes",
    "$2 + 50 cents = $2.50",
    "2 dozen + 3 = 27",
    "11 am + 3 hours = 2 pm",
  ],
  invalid: [
    tex`$100 (\text{first day}) + 150 (\text{second day}) = 200$`,
    "20 minutes + 30 minutes = 60 minutes",
  ],
};
