import { evaluate, uncertainty } from "../math/evaluate";
import { contains, decimalPlaces, type Expression, hasDecimals, plainNumber, uses } from "../math/expression";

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
