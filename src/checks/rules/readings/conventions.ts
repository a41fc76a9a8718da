import { evaluate } from "../../math/evaluate";
import { type Expression, isStated } from "../../math/expression";
import { onNumbers, type Rule } from "../rule";

/** A solution that works to a modulus need not name it in every line. */
export const unsaidModulus: Rule = {
  name: "unsaid-modulus",
  applies: onNumbers(({ left, right }, { conventions, edition }) => {
    // Whoever reduces a result leaves less than the modulus.
    const result =
      edition.number >= 2 ? [right, left].find(({ expression }) => isStated(expression)) : undefined;
    return conventions.moduli.some(
      (modulus) =>
        (left.value - right.value) % modulus === 0 && !(result && Math.abs(result.value) > modulus),
    );
  }),
  valid: ["Work mod 7. Then 3 × 5 = 1.", { problem: "Find the last digit of 7^4.", steps: ["9 × 9 = 1"] }],
  invalid: ["Work mod 7. Then 3 × 5 = 2.", "Work mod 10. Then 375 + 45 = 410."],
};

/** Nor need one that works in a base name that. */
export const unsaidBase: Rule = {
  name: "unsaid-base",
  applies: onNumbers(({ left, right }, { conventions }) =>
    conventions.bases.some((base) => {
      const [a, b] = [left, right].map((side) => [side.value, evaluate(readIn(base, side.expression))]);
      return a.some((value) => value === b[0] || value === b[1]);
    }),
  ),
  valid: [["We add in base 2.", "So 1 + 1 = 10."]],
  invalid: [["We convert from base 2.", "So 1 × 8 + 1 × 4 = 14."]],
};

function readIn(base: number, part: Expression): Expression {
  if (part.kind === "number") return { ...part, value: parseInt(part.digits, base) };
  if (part.kind === "symbol" || part.name === "base") return part;
  return { ...part, operands: part.operands.map((operand) => readIn(base, operand)) };
}

/** The problem may give a familiar sign a meaning of its own. */
export const redefinedSign: Rule = {
  name: "redefined-sign",
  applies: onNumbers((_, { conventions }) => conventions.redefinesSigns),
  valid: [
    { problem: "Define the operation a * b = ab + a + b.", steps: ["So 3 * 4 = 19."] },
    { problem: "If 2 + 3 = 10 and 7 + 2 = 63, what is 9 + 7?", steps: ["So 9 + 7 = 144."] },
  ],
  invalid: [{ problem: "Find the product of 3 and 4.", steps: ["So 3 * 4 = 19."] }],
};
