import { anyOf, pattern } from "../../../support/phrases";
import { Equation } from "../../algebra/equation";
import { isSameSet } from "../../algebra/statements";
import { isParallel } from "../../math/expression";
import type { Chain, Side } from "../../text/chains";
import { sentenceAround, textBetween, unmarked } from "../../text/surroundings";
import { CONDITIONING, EQUATING } from "../../words/english";
import { type Rule, tex } from "../rule";

const EQUATES = pattern`\b${anyOf(EQUATING)}\b`;

/** `A = B` is wrong only if B is offered as another way to write A. It may be an equation to be solved. */
export const equationNotRewrite: Rule = {
  name: "equation-not-rewrite",
  doubt: "it may be an equation to be solved",
  applies({ statement, finding }, sheet) {
    if (!statement || finding.kind !== "algebra") return false;
    const { equation, chain } = statement;
    if (equation.unknowns.size === 1 && equation.unknowns.has("i") && equation.left.kind !== "symbol")
      return false;
    const [sentence] = sentenceAround(sheet, chain);
    const end = chain.sides.at(-1);
    const isConstant = (side: Side | null | undefined): boolean =>
      Boolean(side && end && new Equation(side.expression, end.expression).isIdentity);
    // In "a = b = 0", each is set to the number, unless the working shows it to be that.
    const endsInNumber =
      chain.signs.length > 1 && end?.unknowns.size === 0 && !isConstant(chain.sides.at(-2));
    const [start, second] = chain.sides;
    // In a chain of equations, the first link is no identity either, and the first side is no name.
    const isAllEquations =
      statement.position > 0 &&
      !chain.continues &&
      start &&
      second &&
      start.expression.kind === "operation" &&
      isSameSet(start.unknowns, equation.unknowns) &&
      !new Equation(start.expression, second.expression).isIdentity &&
      chain.signs.length === 2;
    const previous = sheet.chains
      .slice(Math.max(0, statement.order - 2), statement.order)
      .findLast(({ signs }) => signs.includes("="));
    const isUnreadWorkedOn =
      statement.position === 0 &&
      !chain.continues &&
      previous?.sides.includes(null) &&
      /\bget[\n :]*$/.test(chain.lead);
    return (
      Boolean(isAllEquations || isUnreadWorkedOn) ||
      /\bfrom \S+ ?=.* to$/.test(sentence) ||
      equation.left.kind === "symbol" ||
      equation.right.kind === "symbol" ||
      (!chain.continues && (endsInNumber || isParallel(equation.left, equation.right))) ||
      (!chain.continues &&
        EQUATES.test(sentence) &&
        chain.signs.length <= 2 &&
        !/simplif|expand|factor/.test(sentence))
    );
  },
  valid: [
    "Take y^2 from y = x to y = 2 - x = (2 - x)^2 - x^2.",
    "Thus $x(x - y) = 2xy + x = xy + y^2$.",
    tex`$\vec{u} \cdot \vec{w} = |\vec{w}|$. Expanding, I get $w + 4v = w^2 + v^2$.`,
    tex`$r^2 = (h - 1)^2 + k^2 = (h - 5)^2 + k^2$`,
    tex`$p-pq=1-pq+p+q=pq+q-p^2=0$`,
    tex`$a_3=\frac{1}{1-a_1}=a_1$`,
    tex`The two areas are equal: $A = x(x + 4) = 3x + 20$.`,
  ],
  invalid: ["So $A = 2(x + 1) + x = 3x + 1$."],
};

const CONDITIONS = pattern`\b${anyOf(CONDITIONING)}\b`;

/** An identity may rest on what the sentence says of its unknowns, in words or in signs that we do not read. */
export const unreadCondition: Rule = {
  name: "unread-condition",
  doubt: "it may rest on a condition that we do not read",
  applies({ statement, finding }, sheet) {
    if (!statement || finding.kind !== "algebra") return false;
    const { order, chain, equation } = statement;
    return [-4, -3, -2, -1, 1].some((offset) => {
      const other = sheet.chains[order + offset] as Chain | undefined;
      if (!other || other.step < 0 || (other.signs.includes("=") && !other.sides.includes(null)))
        return false;
      const gap = unmarked(offset < 0 ? textBetween(sheet, other, chain) : textBetween(sheet, chain, other));
      const isSameSentence = !/[.?!]\s/.test(gap) && gap.length < 120;
      const clause = other.lead.split(/[.\n]/).at(-1)!.slice(-24);
      const isAboutUnknown = other.parts.flat().some(({ text }) => equation.unknowns.has(text));
      return (
        isSameSentence &&
        isAboutUnknown &&
        CONDITIONS.test(clause) &&
        !/(?:solv\w+|expression|formula|such) (?:for|as)$/.test(clause)
      );
    });
  },
  valid: [
    tex`Since $a \perp b$, $d = (a + b)^2 = a^2 + b^2$.`,
    "As $x$ is 0 or 1, $t = x^2 + x = 2x$.",
    "$t = x^3 + x = 2x$ for each such $x$.",
  ],
  invalid: ["Since $y = x + 1$, $t = (x + 1)^2 = x^2 + 1$."],
};
