import { type Expression, operation, uses } from "../../checks/math/expression";
import type { Answer, Relation } from "../read/tokens";
import { pointsFor, sameExpression, variablesOf } from "./expressions";
import { agree, Precise } from "./precise";
import { all, type Comparison, type Verdict } from "./verdict";

/** `y = 2x + 1` as an equation like any other, and `x > 2` as an inequality. */
export function asRelation(answer: Answer): Relation | null {
  if (answer.form === "relation") return answer;
  if (answer.form === "text" || !answer.name) return null;
  const variable: Expression = { kind: "symbol", name: answer.name === "f(x)" ? "y" : answer.name };
  if (answer.form === "value") return { form: "relation", sign: "=", sides: [variable, answer.value] };
  const [low, high] = answer.items;
  if (answer.items.length !== 2 || low.form !== "value" || high.form !== "value") return null;
  const sign = /[[\]]/.test(answer.brackets) ? "≤" : "<";
  if (variablesOf(low.value).includes("∞")) return { form: "relation", sign, sides: [variable, high.value] };
  return variablesOf(high.value).includes("∞")
    ? { form: "relation", sign, sides: [low.value, variable] }
    : null;
}

/** `2x + 4y = 6` and `x + 2y − 3 = 0` differ by a constant factor; for an inequality it must be positive. */
export function sameRelation(a: Relation, b: Relation, comparison: Comparison): Verdict {
  if (a.sign !== b.sign) return false;
  const bySides = all([0, 1].map((at) => sameExpression(a.sides[at], b.sides[at], comparison)));
  const [first, second] = [a, b].map(({ sides }) => operation("-", ...sides));
  const names = variablesOf(first, second);
  if (bySides || names.length === 0) return bySides;
  const precise = new Precise(comparison);
  const ratios = pointsFor(names).map((point) =>
    precise.valueOf(first, point).div(precise.valueOf(second, point)),
  );
  const known = ratios.filter((ratio) => ratio.isFinite());
  if (known.length < 2 || precise.hasLostTerm) return null;
  if (known.every((ratio) => agree(ratio, known[0])))
    return a.sign === "=" || a.sign === "≠" ? !known[0].isZero() : known[0].gt(0);
  // Clearing a denominator or squaring a root changes the factor, and often not the solutions.
  const mayBeRearranged = [first, second].some(
    (side) => uses(side, "sqrt", "abs", "ln", "log") || dividesByVariable(side),
  );
  return mayBeRearranged || variablesOf(first).join() !== variablesOf(second).join() ? null : false;
}

function dividesByVariable(part: Expression): boolean {
  if (!("operands" in part)) return false;
  return (
    (part.name === "/" && variablesOf(part.operands[1]).length > 0) || part.operands.some(dividesByVariable)
  );
}
