import { evaluate, nearlyEqual } from "../../math/evaluate";
import { hasDecimals, isStated } from "../../math/expression";
import { numbersIn } from "../../math/vocabulary";
import type { Link } from "../../text/links";
import { onNumbers, type Rule, tex } from "../rule";

/**
 * Typeset working is seldom that loose. There it must go on to a result, and after a longer sum bring in only new
 * numbers: one that is met again was carried over once too often.
 */
function isLooseInTypeset({ left, right, chain, position, impliedBy }: Link): boolean {
  const [before, brought] = [numbersIn(left.tokens), numbersIn(right.tokens).slice(1)];
  const next = chain.sides[position + 2];
  if (impliedBy || !next || (!nearlyEqual(next.value, right.value, 0.01) && isStated(next.expression)))
    return false;
  return before.length <= 2 || brought.every((number) => !before.includes(number));
}

/** A result may be worked on without a fresh start. It is loose writing, but each sum in it is right. */
export const runningTotal: Rule = {
  name: "running-total",
  applies: onNumbers((link, { edition }) => {
    const { left, right, chain } = link;
    if (isStated(right.expression) || chain.parts.some((part) => part.some(({ text }) => text === "frac")))
      return false;
    if (edition.number >= 2 && right.tokens[0].region && !isLooseInTypeset(link)) return false;
    for (let first = right.expression; first.kind === "operation" && "+-*/".includes(first.name);) {
      first = first.operands[0];
      if (nearlyEqual(left.value, evaluate(first), hasDecimals(first) ? 0.01 : 1e-9)) return true;
    }
    return false;
  }),
  valid: [
    "3 + 4 = 7 × 2 = 14",
    "5 + 5 + 5 = 15 + 5 = 20",
    tex`$2 + 3 + 4 = 9 \times 5 = 45$`,
    "$5 + 5 = 10 + 5 = 15$",
  ],
  invalid: ["3 + 4 = 8 × 2 = 16", "$60 + 120 - 12 = 168 - 12 = 156$", tex`$\sqrt{19600} = 140\sqrt{2}$`],
};
