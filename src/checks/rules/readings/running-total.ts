import { evaluate, nearlyEqual } from "../../math/evaluate";
import { hasDecimals, isStated } from "../../math/expression";
import { onNumbers, type Rule } from "../rule";

/** A result may be worked on without a fresh start. It is loose writing, but each sum in it is right. */
export const runningTotal: Rule = {
  name: "running-total",
  applies: onNumbers(({ left, right, chain }) => {
    if (isStated(right.expression) || chain.parts.some((part) => part.some(({ text }) => text === "frac")))
      return false;
    for (let first = right.expression; first.kind === "operation" && "+-*/".includes(first.name);) {
      first = first.operands[0];
      if (nearlyEqual(left.value, evaluate(first), hasDecimals(first) ? 0.01 : 1e-9)) return true;
    }
    return false;
  }),
  valid: ["3 + 4 = 7 × 2 = 14"],
  invalid: ["3 + 4 = 8 × 2 = 16"],
};
