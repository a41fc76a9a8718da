import { evaluate, nearlyEqual, type Point, uncertainty } from "../../checks/math/evaluate";
import {
  contains,
  decimalPlaces,
  type Expression,
  operation,
  rewritten,
  sizeOf,
  unknownsOf,
  uses,
} from "../../checks/math/expression";
import { exactValue, sameRational } from "../../checks/math/rational";
import { partsOf } from "./complex";
import { agree, Precise } from "./precise";
import { all, type Comparison, type Verdict } from "./verdict";

const WHOLE_SEEDS = [2, 3, 4, 5, 7, 12, 13, 18];
const REAL_SEEDS = [1.37, 0.21, 7.83, 0.059];
const NEGATIVE_SEEDS = [-0.73, -2.19];
const FEWEST_POINTS = 3;

/** The letters whose values it depends on. */
export const variablesOf = (...expressions: Expression[]): string[] =>
  [...expressions.reduce((found, each) => unknownsOf(each, found), new Set<string>())]
    .filter((name) => name !== "e")
    .sort();

/** Every other point has the variables in falling order, so that (n − k)! has a value at some. */
export function pointsFor(names: string[], seeds = REAL_SEEDS): Point[] {
  return seeds.map((seed, point) => {
    const valueAt = (place: number): number =>
      Number.isInteger(seed)
        ? seed + place * (place + point + 1)
        : Number((seed * (1 + 0.317 * place * Math.sqrt(place + point))).toFixed(4)) *
          (seed < -1 && place % 2 ? -1 : 1);
    return new Map(names.map((name, at) => [name, valueAt(point % 2 ? names.length - 1 - at : at)]));
  });
}

/** The same for two expressions that differ only in the order of their terms and factors. */
export function canonical(expression: Expression): string {
  if (expression.kind === "number") return expression.digits;
  if (expression.kind === "symbol") return expression.name;
  const { name } = expression;
  if (name === "+" || name === "-") return `+(${termsOf(expression).map(canonical).sort()})`;
  if (name === "*") return `*(${factorsOf(expression).map(canonical).sort()})`;
  return `${name}(${expression.operands.map(canonical)})`;
}

function termsOf(sum: Expression): Expression[] {
  if (sum.kind !== "operation" || (sum.name !== "+" && sum.name !== "-")) return [sum];
  const [first, second] = sum.operands;
  return [...termsOf(first), ...(sum.name === "+" ? termsOf(second) : [operation("neg", second)])];
}

const factorsOf = (product: Expression): Expression[] =>
  product.kind === "operation" && product.name === "*" ? product.operands.flatMap(factorsOf) : [product];

/** Whether two expressions have the same value, exactly: 0.33 is not 1/3. */
export function sameExpression(a: Expression, b: Expression, comparison: Comparison): Verdict {
  comparison.spend(2 * (sizeOf(a) + sizeOf(b)));
  if (canonical(a) === canonical(b)) return true;
  const [exactA, exactB] = [exactValue(a), exactValue(b)];
  if (exactA && exactB) return sameRational(exactA, exactB);
  // A decimal is never an irrational number, however many digits agree; and 101 in base 2 was not asked for as 5.
  if ([a, b].some((value) => uses(value, "base") || contains(value, isLongDecimal))) return false;
  const verdict = sameAtPoints(a, b, comparison);
  if (verdict || !variablesOf(a, b).includes("i")) return verdict;
  // Taking it apart doubles an expression at each level.
  const [first, second] = [a, b].map((value) => (sizeOf(value) <= 30 ? partsOf(value) : null));
  return first && second && all([0, 1].map((at) => sameAtPoints(first[at], second[at], comparison)));
}

const isLongDecimal = (part: Expression): boolean => part.kind === "number" && decimalPlaces(part) > 30;

function sameAtPoints(a: Expression, b: Expression, comparison: Comparison): Verdict {
  const names = variablesOf(a, b);
  const precise = new Precise(comparison);
  const verdictsAt = (points: Point[]): boolean[] => {
    const verdicts: boolean[] = [];
    for (const point of points) {
      if (isFarApart(a, b, point, comparison)) return [false];
      const [x, y] = [a, b].map((side) => precise.valueOf(side, point));
      if (x.isFinite() && y.isFinite()) verdicts.push(agree(x, y));
    }
    return verdicts;
  };
  const hasSteps = [a, b].some((side) => uses(side, "floor", "ceil", "mod", "abs", "min", "max"));
  const areWhole = names.every((name) => /^[kmnN]$/.test(name)) && hasSteps;
  const verdicts = verdictsAt(names.length === 0 ? [new Map()] : areWhole ? [] : pointsFor(names));
  if (names.length > 0 && !verdicts.includes(false) && (hasSteps || verdicts.length < REAL_SEEDS.length))
    verdicts.push(...verdictsAt(pointsFor(names, WHOLE_SEEDS)));
  if (verdicts.includes(false)) return false;
  if (verdicts.length < (names.length > 0 ? FEWEST_POINTS : 1)) return null;
  if (precise.hasLostTerm) return sameTerms(a, b, comparison) || null;
  if (names.length === 0 || areWhole || !verdictsAt(pointsFor(names, NEGATIVE_SEEDS)).includes(false))
    return true;
  // √(x²) is x if x is a length, which we do not know.
  return uses(a, "abs") === uses(b, "abs") ? null : false;
}

/** Floating point settles most comparisons, and is far faster. */
function isFarApart(a: Expression, b: Expression, point: Point, comparison: Comparison): boolean {
  if (uses(a, "sum", "prod") || uses(b, "sum", "prod")) return false;
  comparison.spend((sizeOf(a) + sizeOf(b)) / 4);
  const [x, y] = [evaluate(a, point), evaluate(b, point)];
  const noise = uncertainty(a, false, point) + uncertainty(b, false, point);
  return x !== 0 && y !== 0 && Math.abs(x - y) > 1000 * noise && !nearlyEqual(x, y, 1e-6);
}

/** Terms of very unlike sizes can still be compared one by one. */
function sameTerms(a: Expression, b: Expression, comparison: Comparison): boolean {
  const [first, second] = [termsOf(a), termsOf(b)];
  if (first.length < 2 || first.length !== second.length) return false;
  return first.every((term) => {
    const at = second.findIndex((other) => sameExpression(term, other, comparison));
    return at >= 0 && second.splice(at, 1);
  });
}

export const renamed = (expression: Expression, from: string, to: Expression): Expression =>
  rewritten(expression, (part) => (part.kind === "symbol" && part.name === from ? to : part));
