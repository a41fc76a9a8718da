import { evaluate, type Point } from "../math/evaluate";
import { show, showNumber } from "../math/show";
import type { Equation } from "./equation";

/** "x = 2 and y = 3", for the unknowns of an equation. */
export function showPoint(point: Point, { unknowns }: Equation): string {
  const shown = [...point].filter(([name]) => unknowns.has(name) && name !== "i");
  return shown.map(([name, value]) => `${name} = ${showNumber(value)}`).join(" and ");
}

/** "the left side is 35 and the right side 28". */
export function showSides({ left, right }: Equation, values: Point): string {
  const [a, b] = [left, right].map((side) => showNumber(evaluate(side, values)));
  return `the left side is ${a} and the right side ${b}`;
}

/** That its two sides are not the same expression, with a point that shows it. */
export function showUnequal(equation: Equation, point: Point): string {
  const evidence = equation.unknowns.has("i")
    ? ", since i^2 = −1"
    : `: at ${showPoint(point, equation)}, ${showSides(equation, point)}`;
  return `${show(equation.left)} is not ${show(equation.right)}${evidence}`;
}
