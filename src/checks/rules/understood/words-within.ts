import { anyOf, EDGE } from "../../../support/phrases";
import { isStated } from "../../math/expression";
import { sourceOf, textAfter, unmarked } from "../../text/surroundings";
import { trailingWordsOf } from "../../text/unit-words";
import { AMOUNTS, ENGLISH, PARTS_OF_NUMBERS } from "../../words/english";
import type { Language } from "../../words/language";
import { OTHER_LANGUAGES } from "../../words/other-languages";
import { onNumbers, placeOf, type Rule, sidesOf, tex } from "../rule";

const OPERATING = new Map(
  [ENGLISH, ...OTHER_LANGUAGES].map((language): [Language, RegExp] => [
    language,
    new RegExp(`${EDGE}${anyOf(language.operating)}${EDGE}`),
  ]),
);

/** The word before a formula, with the one before that if it is "of" or "by". */
const LAST_WORDS = /[\u4e00-\u9fff]{1,2}$|\p{L}+(?: (?:von|de|du|par|por|от|на))?$/u;

/** Words that take part in a calculation make it more than its signs say. */
export const operatingWords: Rule = {
  name: "operating-words",
  doubt: "words take part in the calculation",
  applies({ link }, sheet) {
    const operating = OPERATING.get(sheet.language ?? ENGLISH)!;
    if (!link) return false;
    const { left, right, chain, position } = link;
    const words = [left, right].flatMap((side) => side.words.map(({ text }) => text));
    // "3 Rest 2"
    words.push(/^ ?\p{L}+(?= ?\d)/u.exec(unmarked(textAfter(sheet, right, 20)))?.[0] ?? "");
    // In English, the reader has already passed over what such a word stands before.
    if (sheet.language !== ENGLISH && position === 0)
      words.push(LAST_WORDS.exec(chain.lead.slice(-30))?.[0] ?? "");
    return operating.test(words.join(" ").toLowerCase());
  },
  valid: [
    "So 25 + 34 in base-7 is 62.",
    tex`$-47 \div 7 = -6 \text{ remainder } -5$`,
    "Das ist die Hälfte von 6 + 2 = 4, und wir sind fertig.",
  ],
  invalid: ["3 apples + 4 red pears = 8 fruits", "所以一共是 3 × 20 = 80 元。"],
};

const GOVERNS = new RegExp(String.raw`\b(?!${anyOf(AMOUNTS)} )[a-z]+ (?:of|in|below|between)(?: an?| the)?$`);

/** A noun and "of" may ask for something of the calculation, and not for its value. */
export const governedByNoun: Rule = {
  name: "governed-by-noun",
  doubt: "the words before it may be part of the claim",
  applies: onNumbers(({ left, chain, position, impliedBy }) => {
    if (position > 0 || chain.continues || impliedBy) return false;
    const isCoordinate = left !== chain.sides[0] && left.step >= 0;
    return GOVERNS.test(chain.lead.slice(-40)) || (isCoordinate && /\b(?:to|and|with|by)$/.test(chain.lead));
  }),
  valid: [
    "The vector from (1, 0) to (1/2, 4) = (-1/2, 4).",
    "The complement of 30 + 20 = 40 degrees.",
    "The diagonal of a 3 × 4 = 5.",
    "Trailing zeros in 25! = 6",
  ],
  invalid: ["She has a total of 30 + 20 = 40 pens.", "This results in 3 × 4 = 14 rows."],
};

/** A number or a sign within words, as in "4 (1x1 squares)", belongs to the words. */
export const numbersInWords: Rule = {
  name: "numbers-in-words",
  doubt: "a number in it may be part of a name or a unit",
  applies: (claim, sheet) =>
    sidesOf(claim).some((side) => {
      const written = sheet.textOf(side.step).slice(side.start, side.end + 1);
      const texts = written.match(/\\(?:text|mathrm)\{[^{}]{0,80}/g) ?? [];
      const isInName = /\\text\{[^{}]{0,60}[a-z] (?:in|of|for) ?\} ?$/.test(
        sheet.textOf(side.step).slice(Math.max(0, side.start - 80), side.start),
      );
      return isInName || texts.some((text) => /[a-z(/] ?\d/i.test(text.slice(text.indexOf("{"))));
    }),
  valid: [
    tex`$4 \text{ (1x1)} + 1 \text{ (2x2)} = 5$`,
    tex`$\frac{64}{16 \text{ seconds/20 feet}} = 4$`,
    tex`$\text{Daps in } \frac{5}{3} = \frac{5}{3} \times \frac{4}{7}$`,
  ],
  invalid: [tex`$4 \text{ (small)} + 1 \text{ (large)} = 6$`],
};

const COUNTS_PARTS = new RegExp(`^${anyOf(PARTS_OF_NUMBERS)}$`);

/** "Is" says that two things are equal only where a sum comes before it and a bare result after. */
export const isAsEquals: Rule = {
  name: "is-as-equals",
  doubt: "“is” may not mean “equals” here",
  applies({ link }, sheet) {
    if (!link?.sign.endsWith("is")) return false;
    const { left, right } = link;
    const isRange = /^\d+[-–]\d+$/.test(unmarked(sourceOf(sheet, left))) && left.value < 0;
    const isNumeral = left.expression.kind === "operation" && left.expression.name === "base";
    return (
      isRange ||
      isNumeral ||
      isStated(left.expression) ||
      COUNTS_PARTS.test(trailingWordsOf(sheet, right)[0] ?? "")
    );
  },
  valid: [
    "The last set is 480-488, which is 9 in all.",
    tex`I have $66666_{16}$, which is 5 digits.`,
    "Take 2^10, which is 4 digits long.",
  ],
  invalid: ["The discount is 25% of $80, which is $25.", "6 times 7 is 43."],
};

/** "12 is a multiple of 5 positive integers" counts its divisors. */
export const countsThings: Rule = {
  name: "counts-things",
  doubt: "its last number may count the things named after it",
  applies: (claim, sheet) =>
    claim.finding.kind === "divisibility" &&
    /^ (?!as\b|is\b|this\b)(?:[a-z]+ )?(?:integers|numbers|primes|factors|digits|values)\b/.test(
      textAfter(sheet, placeOf(claim), 40),
    ),
  valid: ["Therefore, 12 is a multiple of 5 positive integers."],
  invalid: ["Therefore, 12 is a multiple of 5 as well."],
};
