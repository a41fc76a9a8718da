import { evaluate, nearlyEqual, uncertainty } from "../math/evaluate";
import { contains, decimalPlaces, type Expression, hasDecimals, plainNumber, uses } from "../math/expression";
import { parse } from "../math/parse";
import type { Side } from "../text/chains";
import { conversionFactors, unitsAmong } from "../units";
import type { Link } from "../worksheet";

/** What the whole solution says about how its numbers are meant. */
export interface Conventions {
  /** Moduli that it works in, which a line may leave unsaid. */
  moduli: number[];
  /** Number bases that it works in. */
  bases: number[];
  /** Whether the problem gives a familiar sign a meaning of its own. */
  redefinesSigns: boolean;
}

/** Whether the two sides agree up to the rounding that the way they are written allows. */
export function agreesRounded(left: Expression, right: Expression, isApproximate: boolean): boolean {
  const [a, b] = [evaluate(left), evaluate(right)];
  const gap = Math.abs(a - b);
  let slack = uncertainty(left, true) + uncertainty(right, true);
  const stated = plainNumber(right);
  if (stated) {
    const scale = stated.value ? Math.abs(b / stated.value) : 1;
    // A result may be cut or rounded either way to its last place: 7 / 2 = 3 or 4, but 6 / 2 is only 3.
    const mayBeCut = Math.abs(a - Math.round(a)) > 1e-9;
    if (mayBeCut) slack = uncertainty(left, true) + 0.999 * scale * 10 ** -decimalPlaces(stated);
  } else if (hasDecimals(right)) slack += lastPlaces(right);
  const isIrrational = (side: Expression): boolean =>
    uses(side, "sqrt", "root", "log", "ln", "sin", "cos", "tan") ||
    contains(side, (part) => part.kind === "symbol");
  if ((hasDecimals(left) || hasDecimals(right)) && (isIrrational(left) || isIrrational(right)))
    slack += 0.002 * Math.abs(a);
  if (isApproximate) slack += (stated && /00$|^\d0?$/.test(stated.digits) ? 0.15 : 0.02) * Math.abs(a);
  return gap <= slack;
}

/** `1/3 + 1 = 0.3 + 1`: even a short decimal may be a rounded one, on the side that brings it in. */
function lastPlaces(expression: Expression): number {
  const widen = (part: Expression): Expression =>
    part.kind === "number" && decimalPlaces(part) > 0
      ? { ...part, value: part.value + 10 ** -decimalPlaces(part) }
      : "operands" in part
        ? { ...part, operands: part.operands.map(widen) }
        : part;
  return Math.abs(evaluate(widen(expression)) - evaluate(expression)) || 0;
}

/** Whether some fair way of reading an equality between numbers makes it true. */
export function hasTrueReading(link: Link, conventions: Conventions): boolean {
  const { left, right } = link;
  const isApproximate = link.sign === "≈";
  const [casualLeft, casualRight] = [left, right].map(
    (side) => parse(side.tokens, "casual") ?? side.expression,
  );
  const pairs = [
    [casualLeft, casualRight],
    [casualLeft, right.expression],
    [left.expression, casualRight],
  ];
  return (
    pairs.some(([a, b]) => agreesRounded(a, b, isApproximate)) ||
    isRescaled(link) ||
    isRunningTotal(link) ||
    holdsWithOtherSign(link) ||
    (uses(left.expression, "floor", "ceil") && isBeforeRounding(link)) ||
    conventions.moduli.some((modulus) => (left.value - right.value) % modulus === 0) ||
    conventions.bases.some((base) => holdsInBase(link, base)) ||
    conventions.redefinesSigns
  );
}

/** Percentages, degrees and units let a number change by a known factor across an equals sign. */
function isRescaled({ left, right, chain }: Link): boolean {
  const units = unitsAmong([...left.units, ...right.units]);
  const sides = [left.expression, right.expression];
  const factors = conversionFactors([
    ...units,
    ...unitsAmong(chain.lead.match(/cents|thousand|million/g) ?? []),
  ]);
  if (sides.some((side) => uses(side, "°")))
    return uses(sides[0], "°") !== uses(sides[1], "°") ? degreesLeftOut(left, right) : false;
  if (sides.some((side) => uses(side, "%")) || /percent/.test(chain.lead + chain.trail)) {
    // "80 − 25% = 60" takes a quarter off.
    if (sides.some((side) => uses(side, "%") && uses(side, "+", "-") && mixesPercentages(side))) return true;
    factors.push(100, 10_000);
  }
  const isMixedSum = (side: Side): boolean => {
    const own = unitsAmong(side.units);
    return (
      uses(side.expression, "+", "-") &&
      own.some(
        (a) =>
          a.measure === "count" ||
          a.name === "cent" ||
          own.some((b) => a.measure === b.measure && a.name !== b.name),
      )
    );
  };
  if (isMixedSum(left) || isMixedSum(right)) return true;
  // "3 pencils + 1 eraser = 124 cents" gives a price, not a count.
  const isPriced =
    uses(left.expression, "+") &&
    !uses(left.expression, "*") &&
    new Set(left.units).size > 1 &&
    unitsAmong(left.units).length === 0;
  if (
    isPriced &&
    unitsAmong(right.units.slice(0, 1))[0]?.measure === "money" &&
    Math.abs(right.value) > 2 * Math.abs(left.value)
  )
    return true;
  if ([...left.units, ...right.units].some((word) => /^(?:am|pm|o'clock)$/.test(word))) return true;
  const ratio = Math.abs(left.value / right.value);
  return factors.some((factor) => nearlyEqual(Math.max(ratio, 1 / ratio), factor, 0.005));
}

function mixesPercentages(expression: Expression): boolean {
  return contains(expression, (part) => {
    if (part.kind !== "operation" || (part.name !== "+" && part.name !== "-")) return false;
    const [a, b] = part.operands;
    return b.kind === "operation" && b.name === "%" && !uses(a, "%") && evaluate(a) !== 1;
  });
}

function degreesLeftOut(left: Side, right: Side): boolean {
  const [a, b] = [left, right].map((side) => withoutDegrees(side.expression));
  return agreesRounded(a, b, false);
}

export function withoutDegrees(expression: Expression): Expression {
  if (!("operands" in expression) || /^(?:sin|cos|tan|cot|sec|csc)$/.test(expression.name)) return expression;
  const operands = expression.operands.map(withoutDegrees);
  return expression.name === "°" ? operands[0] : { ...expression, operands };
}

/** "3 + 4 = 7 × 2 = 14" is loose writing, but each sum in it is right. */
function isRunningTotal({ left, right, chain }: Link): boolean {
  if (plainNumber(right.expression) || chain.parts.flat().some(({ text }) => text === "frac")) return false;
  for (let first = right.expression; first.kind === "operation";) {
    if (!"+-*/".includes(first.name)) break;
    first = first.operands[0];
    if (nearlyEqual(left.value, evaluate(first), hasDecimals(first) ? 0.01 : 1e-9)) return true;
  }
  return false;
}

/** "⌊2024/5⌋ = 404.8, so 404" shows the value on its way to being rounded. */
function isBeforeRounding({ left, right }: Link): boolean {
  const bare = (part: Expression): Expression =>
    part.kind !== "operation"
      ? part
      : part.name === "floor" || part.name === "ceil"
        ? part.operands[0]
        : { ...part, operands: part.operands.map(bare) };
  return !Number.isInteger(right.value) && agreesRounded(bare(left.expression), right.expression, false);
}

function holdsWithOtherSign({ left, right }: Link): boolean {
  const lower = parse(right.tokens.map((token) => (token.text === "±" ? { ...token, text: "-" } : token)));
  return uses(right.expression, "±") && lower !== null && agreesRounded(left.expression, lower, false);
}

function holdsInBase({ left, right }: Link, base: number): boolean {
  const inBase = (part: Expression): Expression =>
    part.kind === "number"
      ? { ...part, value: parseInt(part.digits, base) }
      : "operands" in part && part.name !== "base"
        ? { ...part, operands: part.operands.map(inBase) }
        : part;
  const [a, b] = [left, right].map((side) => [side.value, evaluate(inBase(side.expression))]);
  return a.some((value) => value === b[0] || value === b[1]);
}
