import { anyOf, pattern } from "../../../support/phrases";
import { type Statement, wordsBetween } from "../../algebra/statements";
import { isParallel } from "../../math/expression";
import { show } from "../../math/show";
import { textBetween, unmarked } from "../../text/surroundings";
import { SUBSTITUTES } from "../../words/cues";
import { DERIVING } from "../../words/deriving";
import { NEW_CASE } from "../../words/english";
import type { Worksheet } from "../../worksheet";
import { type Rule, tex } from "../rule";

const ELSEWHERE = "it may be drawn from something else";
const CHANGES = /^(?:multipl|divid|add|subtract|mov|squar|rais)/;
const WHOLE_EQUATION = /^(?:both|sides|out|numerator|equation)$/;
const IS_USED = pattern`(?:${SUBSTITUTES.source}|\b(?:add|subtract|us[ei]))\w*(?: (?:in|the|value|of|back))*[\n ]*$`;
const LIST_MARK = /(?:^|\s)(?:[-*•]|\d+[.)]|\(?[a-h]\)) /;

interface Derivation {
  premise: Statement;
  statement: Statement;
  /** The words and brackets between the two. */
  words: string[];
}

/** The test of a rule for a statement that is held against the one before. "Solve …" leaves nothing else to draw from. */
const onDerivations =
  (test: (derivation: Derivation, sheet: Worksheet) => boolean): Rule["applies"] =>
  ({ statement, premises = [], finding: { kind } }, sheet) => {
    const [premise] = premises;
    const isDerivation = premises.length === 1 && ["equation", "solution", "inequality"].includes(kind);
    if (!statement || !isDerivation || premise.chain.step < 0) return false;
    const words =
      wordsBetween(sheet, premise, statement)
        .replaceAll("’", "'")
        .match(/\p{L}[\p{L}'-]*|[()]/gu) ?? [];
    return test({ premise, statement, words }, sheet);
  };

/** All that is said between the two must be about rearranging, and the first must be what is rearranged. */
export const unknownReason: Rule = {
  name: "unknown-reason",
  doubt: ELSEWHERE,
  applies: onDerivations(
    ({ premise, words }) => IS_USED.test(premise.chain.lead) || !words.every((word) => DERIVING.has(word)),
  ),
  valid: [
    tex`$\frac{B}{Y} = \frac{4}{3}$. After removing 3 marbles, the new ratio is $\frac{B}{Y - 3} = \frac{7}{3}$.`,
    tex`$Q = \frac{1}{2}P$. Now, combining both scenarios: $P = \frac{1}{2} + \frac{1}{2} Q$`,
    "Substitute $xy = -5$ into the expanded equation to get $4x^2 + 9y^2 = 64$.",
  ],
  invalid: [["$2x + 6 = 14$", "Subtract 6 from both sides: $2x = 20$."], "5x = 6x − 14, so x = 7."],
};

/** Lines with no words between them may be a list, or exercises of one pattern. */
export const separateLines: Rule = {
  name: "separate-lines",
  doubt: ELSEWHERE,
  applies: onDerivations(({ premise, statement, words }, sheet) => {
    if (words.length > 0) return false;
    if (LIST_MARK.test(unmarked(textBetween(sheet, premise.chain, statement.chain)))) return true;
    const [before, now] = [premise.equation, statement.equation];
    const isAlike =
      isParallel(before.left, now.left) &&
      isParallel(before.right, now.right) &&
      show(before.left) !== show(now.left);
    return isAlike && !premise.isDerived && now.unknowns.size === 1 && before.left.kind !== "symbol";
  }),
  valid: ["$2x + 3 = 9$\n$3x - 1 = 11$", "- For a=1: a^4=1\n- a=2: a^4=16"],
  invalid: ["$2x + 3 = 9$\n$2x = 12$"],
};

/** An operation on a formula, and not on both of its sides, makes a new formula. */
export const redefined: Rule = {
  name: "redefined",
  doubt: "it may give the name a new meaning",
  applies: onDerivations(
    ({ premise, statement: { defines, equation }, words }) =>
      defines !== null &&
      defines.name === premise.defines?.name &&
      equation.unknowns.size > 1 &&
      words.some((word) => CHANGES.test(word)) &&
      !words.some((word) => WHOLE_EQUATION.test(word)),
  ),
  valid: ["$y = 2x$. Multiplying by 3 gives $y = 6x$."],
  invalid: ["$y = 2(x + 1)$. Multiplying out gives $y = 2x + 1$."],
};

const OPENS_CASE = pattern`\b${anyOf(NEW_CASE)}\b`;

/** A value or a formula that was given in one case says nothing of the next. */
export const otherCase: Rule = {
  name: "other-case",
  doubt: "the earlier formula may belong to another case",
  applies({ statement, premises = [], finding: { kind } }, sheet) {
    if (!statement || (kind !== "substitution" && kind !== "derivative")) return false;
    return premises.some(({ chain, left }) => {
      // g(π) = … gives one value, and no formula.
      if (left.expression.kind === "call" && left.tokens.some(({ text }) => text === "π")) return true;
      if (chain.step < 0)
        return /cases|\b(?:if|for|when)\b|begin/.test(
          unmarked(sheet.problem.text.slice(chain.end, chain.end + 40)),
        );
      return (
        statement.chain.step - chain.step > 3 ||
        OPENS_CASE.test(unmarked(textBetween(sheet, chain, statement.chain, 1500)))
      );
    });
  },
  valid: [
    tex`$g(\pi) = \pi^2 + 1$ and $g(2) = 7$`,
    ["Here $f(x) = 5 - x$ for all $x$.", "Case 2. Here $f(-1) = -1$."],
  ],
  invalid: [["Let $f(x) = x^2 + 1$.", "Then $f(3) = 11$."]],
};

/** The answer may be made from the last value in a way that is not written out. */
export const answerFromElsewhere: Rule = {
  name: "answer-from-elsewhere",
  doubt: "the last step may have been done in the head",
  applies: ({ finding }) => finding.kind === "answer",
  valid: [
    ["She has 12 × 4 = 48 eggs.", tex`The answer is $\boxed{84}$.`],
    tex`The first is 20 - 3 = 17 and the second is 40 - 3 = 37. Their mean is $\boxed{27}$.`,
  ],
  invalid: [{ problem: "What is 17 × 24?", steps: ["We multiply.", "The answer is 418."] }],
};
