import type { Answer } from "../read/tokens";
import { evaluate, nearlyEqual, type Point, uncertainty } from "../../checks/math/evaluate";
import {
  contains,
  decimalPlaces,
  type Expression,
  operation,
  unknownsOf,
  uses,
} from "../../checks/math/expression";
import { exactValue, sameRational } from "../../checks/math/rational";
import { samplePoints } from "../../checks/math/sample-points";
import { unitsConflict } from "../../checks/units";

/** Equality is exact: 0.33 is not 1/3. */
export function same(a: Answer, b: Answer): boolean {
  if (a.form === "value" && b.form === "value") {
    if (unitsConflict(a.units, b.units) || (a.name && b.name && a.name !== b.name)) return false;
    // "25%" answers "what percentage?" as 25 does, and "what share?" as 0.25 does.
    if (a.mark && b.mark) return a.mark === b.mark && sameValue(a.value, b.value);
    return sameValue(a.value, b.value) || (a.mark !== b.mark && sameValue(marked(a), marked(b)));
  }
  if (a.form === "relation" || b.form === "relation") {
    const [first, second] = [asRelation(a), asRelation(b)];
    return first.form === "relation" && second.form === "relation" && sameRelation(first, second);
  }
  if (a.form === "text" && b.form === "text") return a.text === b.text;
  if (a.form !== "collection" || b.form !== "collection") return false;
  if (a.brackets !== b.brackets || a.items.length !== b.items.length) return false;
  if (a.isOrdered) return a.items.every((item, at) => same(item, b.items[at]));
  const unmatched = [...b.items];
  return a.items.every((item) => {
    const match = unmatched.findIndex((other) => same(item, other));
    return match >= 0 && unmatched.splice(match, 1);
  });
}

function marked({ value, mark }: Answer & { form: "value" }): Expression {
  return mark ? operation(mark, value) : value;
}

function sameValue(a: Expression, b: Expression): boolean {
  if (JSON.stringify(a) === JSON.stringify(b)) return true;
  const [exactA, exactB] = [exactValue(a), exactValue(b)];
  if (exactA && exactB) return sameRational(exactA, exactB);
  // A decimal is never an irrational number, however many digits agree; and 101 in base 2 was not asked for as 5.
  if ([a, b].some((value) => uses(value, "base") || contains(value, isLongDecimal))) return false;
  const points = samplePoints(unknownsOf(b, unknownsOf(a)), true);
  const defined = points.filter((point) => Number.isFinite(evaluate(a, point) + evaluate(b, point)));
  return defined.length >= Math.min(3, points.length) && defined.every((point) => agreeAt(a, b, point));
}

const isLongDecimal = (part: Expression): boolean => part.kind === "number" && decimalPlaces(part) > 8;

/** Equal as far as floating point can tell, and it must be able to tell n from n + 1. */
function agreeAt(a: Expression, b: Expression, point: Point): boolean {
  const noise = uncertainty(a, false, point) + uncertainty(b, false, point);
  return Math.abs(evaluate(a, point) - evaluate(b, point)) <= noise && (noise < 0.01 || point.size > 0);
}

/** `y = 2x + 1` as an equation like any other. */
function asRelation(answer: Answer): Answer {
  if (answer.form !== "value" || !answer.name) return answer;
  return {
    form: "relation",
    sign: "=",
    difference: operation("-", { kind: "symbol", name: answer.name }, answer.value),
  };
}

/** `2x + 4y = 6` and `x + 2y − 3 = 0` differ by a constant factor; for an inequality it must be positive. */
function sameRelation(a: Answer & { form: "relation" }, b: Answer & { form: "relation" }): boolean {
  if (a.sign !== b.sign) return false;
  const ratios = samplePoints(unknownsOf(b.difference, unknownsOf(a.difference)), true).map(
    (values) => evaluate(a.difference, values) / evaluate(b.difference, values),
  );
  const isAllowed = a.sign === "=" || a.sign === "≠" ? ratios[0] !== 0 : ratios[0] > 0;
  return (
    ratios.length > 1 &&
    isAllowed &&
    ratios.every((ratio) => Number.isFinite(ratio) && nearlyEqual(ratio, ratios[0], 1e-11))
  );
}
