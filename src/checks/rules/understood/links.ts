import { wordSet } from "../../../support/phrases";
import { Equation } from "../../algebra/equation";
import { nearlyEqual } from "../../math/evaluate";
import { isStated } from "../../math/expression";
import { leadBeforeLabel } from "../../text/chains";
import { textBetween, unmarked } from "../../text/surroundings";
import { DERIVING } from "../../words/deriving";
import { thinksAloud } from "../../words/musing";
import type { Worksheet } from "../../worksheet";
import { onNumbers, type Rule, tex } from "../rule";

/** A line that starts with "=" goes on from a formula that stands by itself, not from a number in a sentence. */
export const continuesAside: Rule = {
  name: "continues-aside",
  doubt: "the line may go on from an earlier formula",
  applies({ link }, sheet) {
    if (!link?.chain.continues || link.position > 0) return false;
    const gap = unmarked(textBetween(sheet, link.left, link.chain)).trim();
    const { step, start } = link.left;
    const lineSoFar = unmarked(sheet.textOf(step).slice(Math.max(0, start - 120), start))
      .split("\n")
      .at(-1)!;
    // "(3 : 6) = 1 : 2" and the like leave more than marks between the two.
    return (
      /[\d)]/.test(gap) ||
      (/^[:,]/.test(gap) && /[a-z]{2} /.test(lineSoFar)) ||
      (/[a-z]{2,} $/.test(lineSoFar) && link.left.tokens.length === 1)
    );
  },
  valid: [
    [
      tex`\[ = \frac14 + \frac16 \]`,
      tex`Put both over a denominator of 12: \[ = \frac{3}{12} + \frac{2}{12} \]`,
    ],
    tex`\[ = 1 - 4i^2 \] Using \(i^2 = -1\): \[ = 1 - 4(-1) \]`,
  ],
  invalid: [[tex`\[ 3 \cdot 4 + 5 \]`, tex`\[ = 18 \]`]],
};

const RESTATING = wordSet("final answer total approximately");

/** A name that is given a second value is the same quantity worked on only if nothing else is said between the two. */
export const restatedName: Rule = {
  name: "restated-name",
  doubt: "the two formulas may be about different things",
  applies({ link }, sheet) {
    if (!link?.impliedBy) return false;
    const { chain, impliedBy } = link;
    // The x of "ln x = 2" is not what was given a value.
    if (impliedBy.sides[0] === null && chain.sides[0] !== null && chain.signs.length > 0) return true;
    const words = leadBeforeLabel(chain).match(/\p{L}[\p{L}'-]*/gu) ?? [];
    const isBulleted = /\n ?(?:[-*•]|\d+[.)]) /.test(unmarked(textBetween(sheet, impliedBy, chain)));
    const isRange = words.at(-1) === "to" && /\b(?:from|between)$/.test(impliedBy.lead);
    const isConcluded =
      link.left.tokens.length < 5 &&
      /\b(?:so|thus|therefore|hence|take)\b/.test(words.join(" ")) &&
      words.length > 2;
    return (
      isBulleted ||
      isRange ||
      isConcluded ||
      !words.every((word) => DERIVING.has(word) || RESTATING.has(word))
    );
  },
  valid: [
    "Solving ln x = 1/2 gives x = 1.65.",
    "From x = 1/12 to x ≈ 0.1348 it rises.",
    "One root is X = -4√30 (a negative length). So X = 8.",
  ],
  invalid: ["Total cost = 12 + 5\nTotal cost = 18", "x = 12 + 5. Simplifying: x = 18."],
};

const isTrace = ({ steps }: Worksheet): boolean => thinksAloud(steps.map(({ text }) => text));
const MUSINGS = ["Okay, let us start.", "Wait, first the sum.", "Hmm, now the rest."];

/** One who thinks aloud uses "=" for "and next": a side that is nowhere near the last is a new calculation. */
export const equalsAsNext: Rule = {
  name: "equals-as-next",
  doubt: "“=” may only lead on to the next thing to work out",
  applies: onNumbers(
    ({ left, right, chain }, sheet) =>
      chain.signs.length > 1 &&
      !right.tokens[0].region &&
      (!isStated(right.expression) ||
        chain.sides.some(
          (side) =>
            side && side !== right && !isStated(side.expression) && nearlyEqual(side.value, right.value),
        )) &&
      !nearlyEqual(left.value, right.value, 0.25) &&
      sheet.once(isTrace),
  ),
  valid: [[...MUSINGS, "V = 819,200 / 288 = 819,200 ÷ 32 = 25,600; 288 ÷ 32 = 9."]],
  invalid: [
    [...MUSINGS, "The total is (26124 + 30576)/5 = 56600/5 = 11320."],
    "V = 800 / 25 = 800 ÷ 5 = 160",
  ],
};

/** A chain whose ends agree has a slip of the pen in its middle, or something that we misread. */
export const endsAgree: Rule = {
  name: "ends-agree",
  doubt: "the chain comes to the right value all the same",
  applies({ link }) {
    if (
      !link ||
      link.impliedBy ||
      !link.chain.signs.slice(0, 100).every((sign) => sign === "=" || sign === "≈")
    )
      return false;
    const { chain, position } = link;
    const last = chain.sides.at(-1);
    const earlier = chain.sides.slice(
      Math.max(0, position - 8),
      last === link.right ? position : position + 1,
    );
    return earlier.some((side) => side && last && new Equation(side.expression, last.expression).isIdentity);
  },
  valid: [tex`$2^{3 + 1} = 2 \cdot 3 \cdot 2 = 16$`],
  invalid: [tex`$2^{3 + 1} = 2 \cdot 3 \cdot 2 = 12$`],
};
