import { evaluate } from "../../math/evaluate";
import { contains, type Expression, literal, operation, rewritten, uses } from "../../math/expression";
import { textAfter, textBefore } from "../../text/surroundings";
import { agree, onNumbers, type Rule } from "../rule";

/** "80 − 25%": a percentage that is added to or taken from something else. */
export function takesShareOff(expression: Expression): boolean {
  return contains(expression, (part) => {
    if (part.kind !== "operation" || (part.name !== "+" && part.name !== "-")) return false;
    const [a, b] = part.operands;
    return b.kind === "operation" && b.name === "%" && !uses(a, "%") && evaluate(a) !== 1;
  });
}

const withoutSigns = (expression: Expression): Expression =>
  rewritten(expression, (part) => (part.kind === "operation" && part.name === "%" ? part.operands[0] : part));

const PERCENT = /percent|prozent|pour ?cent|por ?ciento|процент|百分|%/i;

/** A share may turn into a percentage or back, and the % sign may be written on some numbers only. */
export const percentages: Rule = {
  name: "percentages",
  applies: onNumbers((link, sheet) => {
    const sides = [link.left, link.right].map(({ expression }) => expression);
    const isNamed = PERCENT.test(textBefore(sheet, link.left, 160) + textAfter(sheet, link.right, 30));
    const isAskedFor =
      Math.abs(link.left.value) < 1 && uses(sides[0], "/") && PERCENT.test(sheet.problem.text);
    if (!isNamed && !isAskedFor && !sides.some((side) => uses(side, "%"))) return false;
    if (sides.some(takesShareOff)) return true;
    const [lefts, rights] = sides.map((side) => [side, withoutSigns(side)]);
    return lefts.some((left) =>
      [left, operation("*", left, literal("100")), operation("/", left, literal("100"))].some((scaled) =>
        rights.some(
          (right) => Math.abs(evaluate(right) / evaluate(scaled) - 1) < 0.1 && agree(scaled, right, link),
        ),
      ),
    );
  }),
  valid: [
    "20 / 50 × 100 = 40%",
    "(3200 - 4800) / 4800 × 100 = -33%",
    "80 - 25% = 60",
    "As a percentage, that is 12 / 48 = 25.",
    { problem: "By what percentage did it grow?", steps: ["The growth is (120 - 100)/100 = 20."] },
  ],
  invalid: ["20 / 50 × 100 = 45%", "20% of 50 = 12"],
};
