import { evaluate, nearlyEqual } from "../../checks/math/evaluate";
import { contains, type Expression, literal, operation } from "../../checks/math/expression";
import { measureOf } from "../../checks/physical-units";
import { unitsAmong, unitsConflict } from "../../checks/units";
import type { Value } from "../read/tokens";
import { renamed, sameExpression, variablesOf } from "./expressions";
import { sameRounded } from "./rounding";
import { any, type Comparison, type Verdict } from "./verdict";

/** Compares two single values, with their marks and units. */
export function sameValue(a: Value, b: Value, comparison: Comparison): Verdict {
  if (a.mark && b.mark && a.mark !== b.mark) return false;
  const same = (x?: Expression, y?: Expression) => (): Verdict =>
    x && y ? sameAmount(x, y, comparison) : false;
  if (unitsConflict(a.units, b.units)) return sameMeasure(a, b, same(a.value, b.value));
  return any(
    same(a.value, b.value),
    same(a.rounded, b.value),
    same(a.value, b.rounded),
    // "25%" answers "what percentage?" as 25 does, and "what share?" as 0.25 does.
    same(b.mark && !a.mark ? inMark(a.value, b.mark) : undefined, b.value),
    same(a.value, a.mark && !b.mark ? inMark(b.value, a.mark) : undefined),
    () =>
      a.mark === "%" &&
      !b.mark &&
      comparison.isGrading &&
      sameRounded(operation("%", a.value), b.value, comparison.problem),
  );
}

function inMark(value: Expression, mark: "%" | "°"): Expression {
  return mark === "%"
    ? operation("*", value, literal("100"))
    : operation("/", value, operation("°", literal("1")));
}

/** 90 minutes are 1.5 hours. */
function sameMeasure(a: Value, b: Value, sameNumber: () => Verdict): Verdict {
  const [first, second] = [a, b].map(({ units }) =>
    units.length === 1 ? measureOf(unitsAmong(units)[0]?.name ?? units[0]) : undefined,
  );
  if (!first || !second) {
    const areKnown = [a, b].every(({ units }) => unitsAmong(units).length > 0);
    // Other words may count the same things.
    return sameNumber() === false || areKnown ? false : null;
  }
  const [x, y] = [evaluate(a.value) * first.sizes.at(-1)!, evaluate(b.value) * second.sizes.at(-1)!];
  return first.kind === second.kind && Math.abs(x / y - 1) < 1e-12;
}

function sameAmount(a: Expression, b: Expression, comparison: Comparison): Verdict {
  const verdict = sameExpression(a, b, comparison);
  if (verdict) return true;
  const [first, second] = [variablesOf(a), variablesOf(b)];
  if (first.length + second.length === 0)
    return verdict === false && comparison.isGrading ? sameRounded(a, b, comparison.problem) : verdict;
  // Two lone letters are two choices.
  if (a.kind === "symbol" && b.kind === "symbol") return false;
  const [own, other] = [
    first.filter((name) => !second.includes(name)),
    second.filter((name) => !first.includes(name)),
  ];
  if (first.length === 1 && second.length === 1 && sameAngles(a, first[0], b, second[0], comparison))
    return true;
  if (own.length === 0 || other.length === 0) return verdict;
  if (
    own.length !== other.length ||
    !own.every((name, at) => areInterchangeable(name, other[at], comparison.problem))
  )
    return null;
  const alike = own.reduce((value, name, at) => renamed(value, name, { kind: "symbol", name: other[at] }), a);
  return sameExpression(alike, b, comparison) ?? null;
}

const isGiven = (name: string, problem: string): boolean =>
  !/^[a-zA-Z](?:_\w+)?$/.test(name) ||
  new RegExp(`(?<![A-Za-z\\\\'])${name[0]}(?![A-Za-z]| [a-z]{3})|\\$${name[0]}`).test(problem);

/** A letter that the problem does not give is the writer's own, as a constant of integration is. */
function areInterchangeable(a: string, b: string, problem: string): boolean {
  if (/^[cC]$/.test(a) && /^[cC]$/.test(b)) return true;
  return problem !== "" && !isGiven(a, problem) && !isGiven(b, problem);
}

/** Whether both run through the same angles as a whole number does: kπ + π/2 and nπ − π/2. */
function sameAngles(a: Expression, k: string, b: Expression, n: string, { problem }: Comparison): boolean {
  const hasPi = (side: Expression): boolean =>
    contains(side, (part) => part.kind === "symbol" && part.name === "π");
  if (![k, n].every((name) => /^[kmn]$/.test(name) && !isGiven(name, problem)) || !hasPi(a) || !hasPi(b))
    return false;
  const [first, second] = [[a, k] as const, [b, n] as const].map(([side, name]) => {
    const [start, next, far] = [0, 1, 7].map((at) => evaluate(side, new Map([[name, at]])));
    return { start, period: nearlyEqual(far, start + 7 * (next - start)) ? Math.abs(next - start) : NaN };
  });
  const turns = (first.start - second.start) / first.period;
  return (
    nearlyEqual(first.period, second.period, 1e-12) &&
    Math.abs(turns) < 9 &&
    Math.abs(turns - Math.round(turns)) < 1e-12
  );
}
