import { anyOf, pattern } from "../../../support/phrases";
import { nearlyEqual } from "../../math/evaluate";
import {
  contains,
  decimalPlaces,
  type Expression,
  hasDecimals,
  isStated,
  plainNumber,
} from "../../math/expression";
import { sentenceAround } from "../../text/surroundings";
import { APPROXIMATING } from "../../words/english";
import { onNumbers, placeOf, type Rule, tex } from "../rule";

const isPowerOfTen = (part: Expression): boolean =>
  part.kind === "operation" &&
  part.name === "^" &&
  part.operands[0].kind === "number" &&
  part.operands[0].value === 10;

/** The worth of the last figure that a number shows: 1e-9 for 4 × 10⁻⁹, and 100 for 2300. */
function lastFigureOf(expression: Expression, value: number): number | null {
  const isScientific =
    expression.kind === "operation" && expression.name === "*" && isPowerOfTen(expression.operands[1]);
  const figures = plainNumber(isScientific ? expression.operands[0] : expression);
  if (!figures?.value) return null;
  const zeros = isScientific || decimalPlaces(figures) > 0 ? 0 : /0*$/.exec(figures.digits)![0].length;
  return Math.abs(value / figures.value) * 10 ** (zeros - decimalPlaces(figures));
}

/** A measured result is given to a few significant figures, and an estimate to one or to its power of ten. */
export const significantFigures: Rule = {
  name: "significant-figures",
  applies: onNumbers(({ left, right, sign }) => {
    if (sign === "≈" && isPowerOfTen(right.expression))
      return Math.abs(Math.log10(left.value / right.value)) < 1;
    const isMeasured = contains(left.expression, (part) =>
      part.kind === "number" ? decimalPlaces(part) > 0 : part.kind === "symbol" || isPowerOfTen(part),
    );
    const isScientific = !isStated(right.expression);
    const lastFigure = lastFigureOf(right.expression, right.value);
    if (lastFigure === null || !(isScientific || isMeasured || sign === "≈")) return false;
    const gap = Math.abs(left.value - right.value);
    if (isScientific || sign === "≈")
      return gap <= 0.51 * lastFigure || nearlyEqual(left.value, right.value, 0.01);
    return gap <= 0.51 * lastFigure && nearlyEqual(left.value, right.value, 0.005);
  }),
  valid: [
    tex`$\frac{6.28 \times 10^{-9}}{1.5} \approx 4 \times 10^{-9}$`,
    tex`$47 \times 20 \approx 10^3$`,
    "12.5 × 1875 = 23400",
    tex`$1234 \times 5678 = 7.0 \times 10^6$`,
  ],
  invalid: [tex`$\frac{6.28 \times 10^{-9}}{1.5} \approx 4 \times 10^{-8}$`, "125 × 1875 = 234000"],
};

/** After "≈", or where they are measured, the numbers may be rounded before they are worked with. */
export const roughWorking: Rule = {
  name: "rough-working",
  applies: onNumbers(({ left, right, sign }) => {
    if (lastFigureOf(right.expression, right.value) !== null) return false;
    return nearlyEqual(
      left.value,
      right.value,
      sign === "≈" ? 0.35 : hasDecimals(left.expression) && !hasDecimals(right.expression) ? 0.002 : 0,
    );
  }),
  valid: ["552/(184*33.14) = 552/6100", "3.4462 * 2.9569 ≈ 3 * 3 = 9"],
  invalid: ["3.4462 * 2.9569 ≈ 3 * 30"],
};

const APPROXIMATES = pattern`\b${anyOf(APPROXIMATING)}(?![a-z])`;

/** The sentence may say in words that the result is an estimate; and π or a root may be given a handy value. */
export const saidToBeRough: Rule = {
  name: "said-to-be-rough",
  applies(claim, sheet) {
    const { link, statement, isApart, finding } = claim;
    const isSaid = (): boolean =>
      APPROXIMATES.test(sentenceAround(sheet, link?.chain ?? placeOf(claim)).join(" "));
    if (statement) return finding.kind === "algebra" && isSaid();
    if (!link || !isApart) return false;
    const { left, right } = link;
    const hasPi = [left, right].map(({ tokens }) => tokens.some(({ text }) => text === "π"));
    if (hasPi[0] !== hasPi[1] && nearlyEqual(left.value, right.value, 0.0006)) return true;
    const lastFigure = lastFigureOf(right.expression, right.value) ?? 0;
    const isRound = lastFigure >= 10 || !Number.isInteger(left.value);
    return (
      isRound &&
      Math.abs(left.value - right.value) <= lastFigure &&
      nearlyEqual(left.value, right.value, 0.15) &&
      isSaid()
    );
  },
  valid: [
    "To the nearest hundred, 349 + 120 = 500.",
    tex`$\sqrt{2} \cdot 100 = 140$, roughly.`,
    tex`$\pi = \frac{22}{7}$`,
    "$S = (x + h)^2 = x^2 + 2xh$, neglecting $h^2$.",
  ],
  invalid: ["To the nearest hundred, 349 + 120 = 600.", "It is about stamps: she has 349 + 120 = 468."],
};

/** An unknown that counts something may be rounded on the way. */
export const roundedUnknown: Rule = {
  name: "rounded-unknown",
  applies({ statement, premises = [] }) {
    if (statement?.equation.unknowns.size !== 1 || premises.length !== 1 || statement.sign !== "=")
      return false;
    const [name] = statement.equation.unknowns;
    const [stated, due] = [statement, premises[0]].map(({ equation }) =>
      equation.solutions.map((point) => point.get(name)!),
    );
    const isWhole = (x: number): boolean => nearlyEqual(x, Math.round(x));
    const isRounded = contains(
      statement.right.expression,
      (part) => part.kind === "number" && decimalPlaces(part) > 0,
    );
    return stated.some((x) =>
      due.some((y) =>
        isRounded
          ? nearlyEqual(x, y, 0.02)
          : isStated(statement.right.expression) &&
            isWhole(x) &&
            !isWhole(y) &&
            Math.abs(x - y) < 1 &&
            x > 10,
      ),
    );
  },
  valid: [tex`$$n + 1 = \frac{4046}{3}$$ $$n + 1 = 1349$$`],
  invalid: [tex`$$n + 1 = \frac{4046}{3}$$ $$n + 1 = 1359$$`],
};
