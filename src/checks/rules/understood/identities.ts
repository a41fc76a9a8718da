import { anyOf, pattern } from "../../../support/phrases";
import { areIdentical, isSameSet, type Statement } from "../../algebra/statements";
import { isParallel } from "../../math/expression";
import type { Chain } from "../../text/chains";
import { sentenceAround, textBetween, unmarked } from "../../text/surroundings";
import { CONDITIONING, EQUATING } from "../../words/english";
import type { Worksheet } from "../../worksheet";
import { type Rule, tex } from "../rule";

const TO_BE_SOLVED = "it may be an equation to be solved";
const EQUATES = pattern`\b${anyOf(EQUATING)}\b`;

/** The test of a rule for `A = B` with unknowns, which is wrong only if B is offered as another way to write A. */
const onRewrites =
  (test: (statement: Statement, sheet: Worksheet) => boolean): Rule["applies"] =>
  ({ statement, finding }, sheet) => {
    if (!statement || finding.kind !== "algebra") return false;
    const { unknowns, left } = statement.equation;
    const isComplexSum = unknowns.size === 1 && unknowns.has("i") && left.kind !== "symbol";
    return !isComplexSum && test(statement, sheet);
  };

/** No rewriting ends in a lone name, or changes nothing but its numbers. */
export const shapedAsEquation: Rule = {
  name: "shaped-as-equation",
  doubt: TO_BE_SOLVED,
  applies: onRewrites(
    ({ equation: { left, right }, chain }) =>
      left.kind === "symbol" || right.kind === "symbol" || (!chain.continues && isParallel(left, right)),
  ),
  valid: ["$r^2 = (h - 1)^2 + k^2 = (h - 5)^2 + k^2$", tex`$a_3=\frac{1}{1-a_1}=a_1$`],
  invalid: ["So $A = 2(x + 1) + x = 3x + 1$."],
};

/** Where a chain's other links are no identities either, they are all equations. */
export const chainOfEquations: Rule = {
  name: "chain-of-equations",
  doubt: TO_BE_SOLVED,
  applies: onRewrites(({ equation, position, chain: { sides, continues } }) => {
    if (continues || sides.length < 3) return false;
    const [first, last] = [sides[0], sides.at(-1)];
    if (last?.unknowns.size === 0 && !areIdentical(sides.at(-2), last)) return true;
    const startsAsPeer =
      first?.expression.kind === "operation" && isSameSet(first.unknowns, equation.unknowns);
    return position > 0 && sides.length === 3 && startsAsPeer && !areIdentical(first, sides[1]);
  }),
  valid: ["$p-pq=1-pq+p+q=pq+q-p^2=0$", "Thus $x(x - y) = 2xy + x = xy + y^2$."],
  invalid: ["$x(x + 1) + x = x^2 + x + x = x^2 + 3x$"],
};

/** The words may set two things equal, or work on an equation that we could not read. */
export const toldAsEquation: Rule = {
  name: "told-as-equation",
  doubt: TO_BE_SOLVED,
  applies: onRewrites(({ chain, position, order }, sheet) => {
    const [sentence] = sentenceAround(sheet, chain);
    if (/\bfrom \S+ ?=.* to$/.test(sentence)) return true;
    if (chain.continues) return false;
    if (EQUATES.test(sentence) && chain.signs.length <= 2 && !/simplif|expand|factor/.test(sentence))
      return true;
    const previous = sheet.chains
      .slice(Math.max(0, order - 2), order)
      .findLast(({ signs }) => signs.includes("="));
    return position === 0 && previous?.sides.includes(null) === true && /\bget[\n :]*$/.test(chain.lead);
  }),
  valid: [
    "The two areas are equal: $A = x(x + 4) = 3x + 20$.",
    "Take y^2 from y = x to y = 2 - x = (2 - x)^2 - x^2.",
    tex`$\vec{u} \cdot \vec{w} = |\vec{w}|$. Expanding, I get $w + 4v = w^2 + v^2$.`,
  ],
  invalid: ["Expanding, I get $(w + v)^2 = w^2 + v^2$."],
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
