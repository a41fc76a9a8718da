import { Equation } from "../../algebra/equation";
import type { Statement } from "../../algebra/statements";
import { evaluate } from "../../math/evaluate";
import {
  contains,
  type Expression,
  isStated,
  operation,
  rewritten,
  TRIGONOMETRY,
  uses,
} from "../../math/expression";
import { wholeText } from "../../text/surroundings";
import { type Rule, sidesOf, tex } from "../rule";

const PIECEWISE = ["floor", "ceil", "min", "max", "gcd", "lcm", "mod", "arcsin", "arccos", "arctan"];
const MOST_BARS = 5;
const BELOW_ZERO = [-0.37, -2.3, -11.3];

const isParity = (part: Expression): boolean =>
  part.kind === "operation" && part.name === "^" && evaluate(part.operands[0]) === -1;

/** Whether it is an identity for some choice of the sign within each pair of bars. */
function holdsForSomeSigns({ equation }: Statement): boolean {
  for (let signs = 0; signs < 2 ** MOST_BARS; signs++) {
    let bars = 0;
    const [left, right] = [equation.left, equation.right].map((side) =>
      rewritten(side, (part) => {
        if (part.kind !== "operation" || part.name !== "abs") return part;
        return (signs >> bars++) & 1 ? operation("neg", part.operands[0]) : part.operands[0];
      }),
    );
    if (bars > MOST_BARS || new Equation(left, right).isIdentity) return true;
  }
  return false;
}

/** √(x²) is −x where x is negative. */
function holdsBelowZero({ equation }: Statement): boolean {
  return BELOW_ZERO.some((value) =>
    equation.holds(new Map([...equation.unknowns].map((name, at) => [name, value * (1 + at / 7)]))),
  );
}

/** With unknowns, some signs mean different things in different ranges, or for vectors and complex numbers. */
export const dependsOnRange: Rule = {
  name: "depends-on-range",
  doubt: "it may hold for the values that the problem allows",
  applies(claim, sheet) {
    const { statement, premises = [] } = claim;
    if (!statement) return false;
    const sides = sidesOf(claim).flatMap(({ unknowns, expression }) => (unknowns.size > 0 ? expression : []));
    const anyUses = (...names: string[]): boolean => sides.some((side) => uses(side, ...names));
    if (sides.some((side) => contains(side, isParity))) return true;
    if (premises.length > 0) return anyUses("abs", ...PIECEWISE) && statement.equation.unknowns.size > 1;
    const isLength = (): boolean =>
      /complex|vector|modulus|\\vec|\\mathbf|\bz\b|cardinal/.test(sheet.once(wholeText));
    return (
      anyUses(...PIECEWISE) ||
      (anyUses("abs") && (isLength() || holdsForSomeSigns(statement))) ||
      (anyUses("sqrt") && holdsBelowZero(statement))
    );
  },
  valid: [
    "$d = |x| + |12 - x| = x + (x - 12)$",
    tex`$y = 2\sqrt{x^2} + x = -2x + x$`,
    "$s = (-1)^n + n = 1 + n$",
  ],
  invalid: [tex`$y = 2\sqrt{x^2} + x = 5x + x$`, "$d = |2x - 6| + x = 2|x - 4| + x$"],
};

const isBareAngle = (part: Expression): boolean =>
  part.kind === "operation" &&
  TRIGONOMETRY.includes(part.name) &&
  isStated(part.operands[0]) &&
  !uses(part, "°");

/** From one equation to the next, angles may change their measure, and a root may bring a second sign. */
export const changesForm: Rule = {
  name: "changes-form",
  doubt: "it may change the measure of its angles, or take the other sign",
  applies(claim) {
    const { statement, premises = [] } = claim;
    if (!statement || premises.length === 0) return false;
    const sides = sidesOf(claim);
    const hasBothMeasures =
      sides.some(({ expression }) => uses(expression, "°")) &&
      sides.some(({ tokens }) => tokens.some(({ text }) => text === "π"));
    return (
      hasBothMeasures ||
      sides.some(({ expression }) => contains(expression, isBareAngle)) ||
      (!statement.defines && uses(statement.right.expression, "±"))
    );
  },
  valid: [tex`$2x = 90^\circ$, so $x = \frac{\pi}{4}$.`, tex`$(1-y^2)^2 = 9$. Solving, $1-y^2 = \pm 3$.`],
  invalid: [tex`$2x = 90^\circ$, so $x = 40^\circ$.`],
};
