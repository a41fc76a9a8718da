import { anyOf, pattern } from "../../../support/phrases";
import { allEquations } from "../../algebra/statements";
import { isFilledIn } from "../../algebra/substitutions";
import { nearlyEqual } from "../../math/evaluate";
import { isStated, sizeOf } from "../../math/expression";
import type { Chain } from "../../text/chains";
import { sentenceAround, textAfter, textBefore, unmarked } from "../../text/surroundings";
import { AFFIRMING, ENGLISH, TRYING, VOUCHING } from "../../words/english";
import { onNumbers, placeOf, type Rule, tex } from "../rule";

const MEMORY = 40;
const AFFIRMS = pattern`(?<!not |n't |not be )\b${anyOf(AFFIRMING, "is a|the solution, only solution")}`;
const PUTS_IN = pattern`\b(?:${anyOf(TRYING, "substitut*, becomes")})\b|\b(?:for|if|when) [a-z] ?=`;

/** An equation with a value put in is a question, until the writer says that it holds. */
export const valueTried: Rule = {
  name: "value-tried",
  doubt: "it may be a test of a value, and not a claim",
  applies(claim, sheet) {
    const { link, isApart } = claim;
    if (!link || !isApart || link.sign !== "=" || link.impliedBy) return false;
    const { left, right, chain } = link;
    const earlier = sheet
      .once(allEquations)
      .filter(
        (fact) =>
          fact.chain.step < chain.step || (fact.chain.step === chain.step && fact.chain.end <= chain.start),
      );
    const fills = [...earlier.slice(0, 4), ...earlier.slice(-MEMORY)].some(
      ({ equation, defines }) =>
        !defines &&
        sizeOf(equation.left) + sizeOf(equation.right) > 3 &&
        isFilledIn(equation.left, left.expression, new Set()) &&
        isFilledIn(equation.right, right.expression, new Set()),
    );
    // Both sides are worked on apart: "|−10| = −14 + 4".
    const isTwoSided =
      chain.signs.length === 1 &&
      !chain.continues &&
      !/\b(?:is|are)[\n :]*$/.test(chain.lead) &&
      !isStated(left.expression) &&
      !isStated(right.expression);
    const keepsTarget =
      chain.signs.length === 1 &&
      earlier.slice(-6).some((fact) => !fact.defines && nearlyEqual(fact.right.value, right.value));
    const lead = unmarked(textBefore(sheet, placeOf(claim), 250));
    const isPutIn =
      (fills || isTwoSided || keepsTarget) &&
      PUTS_IN.test(lead) &&
      !/(?:because|since|fact that)\W*$/.test(lead);
    return isPutIn && !AFFIRMS.test(unmarked(textAfter(sheet, placeOf(claim), 200)));
  },
  valid: [
    [tex`$x + 3(4x - 5) = 50$`, tex`Substitute $x = 3$: $3 + 3(4 \cdot 3 - 5) = 50$`],
    tex`If we plug in $-7$ for $x$, we get $|-7-3| = 2(-7) + 4$.`,
  ],
  invalid: [
    [tex`$x + 3(4x - 5) = 50$`, tex`Substitute $x = 3$: $3 + 3(4 \cdot 3 - 5) = 50$, which is true.`],
    tex`Plugging in $s = 4$, the area is $4^2 \sqrt{3} / 4 = 16 \sqrt{3}$.`,
    tex`Substitute $x = 3$: $y = 3 + 3(4 \cdot 3 - 5) = 50$`,
  ],
};

const AIMS = pattern`\b${anyOf("need*, want*, must, should, requir*, supposed, set, setting")}\b[^.]{0,40}(?:\bequal|\bbe\b|=)`;

/** A value that is wanted may be set equal to what was found, to see what follows. */
export const valueWanted: Rule = {
  name: "value-wanted",
  doubt: "it may be what is wanted, and not a claim",
  applies: onNumbers(({ left, right, chain, position, impliedBy }, sheet) => {
    if (impliedBy || chain.continues) return false;
    const previous = sheet.chains[sheet.chains.indexOf(chain) - 1] as Chain | undefined;
    const [a, b] = previous?.signs.join() === "=" ? previous.sides : [];
    // What is drawn from a false equality is no claim of its own.
    if (
      position === 0 &&
      /^[\n ,]*⇒/.test(chain.lead) &&
      a &&
      b &&
      Number.isFinite(a.value + b.value) &&
      !nearlyEqual(a.value, b.value)
    )
      return true;
    const lead = unmarked(textBefore(sheet, chain, 140));
    const aim = lead.slice(AIMS.exec(lead)?.index ?? lead.length);
    const isAimedAt = (value: number): boolean =>
      aim.match(/\d+(?:\.\d+)?/g)?.some((number) => Number(number) === value) ?? false;
    const stated = [left, right].find(({ expression }) => isStated(expression));
    return (
      chain.signs.length === 1 &&
      stated !== undefined &&
      isAimedAt(stated.value) &&
      !AFFIRMS.test(unmarked(textAfter(sheet, chain, 100)))
    );
  }),
  valid: ["We need this to equal 1.5. So sqrt(12427)/85 = 1.5 => sqrt(12427) = 127.5."],
  invalid: ["We need the sum to be 30. And 9 + 9 + 11 = 30, as required."],
};

const VOUCHES = pattern`\b${anyOf(VOUCHING)}\b`;

/** A comparison of two numbers is as often a test or a contradiction as a claim, unless the words vouch for it. */
export const bareComparison: Rule = {
  name: "bare-comparison",
  doubt: "it may be a test or a contradiction, and not a claim",
  applies({ link, statement, finding }, sheet) {
    if (finding.kind !== "inequality" || !link || statement || link.sign === "≠") return false;
    const [before, after] = sentenceAround(sheet, link.chain);
    return (
      !(VOUCHES.test(before) || AFFIRMS.test(after) || /^,? (?:so|thus|therefore|hence)\b/.test(after)) ||
      pattern`\b${anyOf(ENGLISH.rejecting)}\b`.test(before)
    );
  },
  valid: [
    tex`Then $3 > 5$. We go on to the next case.`,
    tex`Since that violates the inequality $8 + 8 > 16$, we stop.`,
  ],
  invalid: [tex`Since $2 + 4 > 6$, they form a triangle.`],
};
