import { anyOf, pattern, EDGE } from "../../../support/phrases";
import { textAfter, textBefore, unmarked } from "../../text/surroundings";
import { ENGLISH, QUOTING, WISHING } from "../../words/english";
import type { Language } from "../../words/language";
import { OTHER_LANGUAGES } from "../../words/other-languages";
import { isCalculation, placeOf, type Rule, tex } from "../rule";

const LINKING = anyOf("that, we|i have|had|get|write, have, get, mean, imply, give, as");

const ENGLISH_SUPPOSES = new RegExp(
  String.raw`\b${anyOf(ENGLISH.supposing)}(?: ${LINKING})?[ :\n]*$|(?:^|[.,?\n] ?)is $|\b(?:not|never|cannot|can't)(?: ${LINKING})? $`,
);
const [QUOTES, WISHES] = [QUOTING, WISHING].map(
  (list) => pattern`\b${anyOf(list)}(?: ${LINKING})?[ :"“\n]*$`,
);
/** Word order differs, so anywhere in the clause will do. */
const SUPPOSES = new Map(
  OTHER_LANGUAGES.map((language): [Language, RegExp] => [
    language,
    new RegExp(String.raw`${EDGE}${anyOf(language.supposing)}(?![a-zа-я])[^.。;；,，\n]{0,30}$`),
  ]),
);

/** What the writer supposes, asks or quotes is not asserted. */
export const supposed: Rule = {
  name: "supposed",
  applies(claim, sheet) {
    if (claim.isInference) return false;
    const { link } = claim;
    const start =
      link && link.chain.step === claim.step
        ? Math.min(link.chain.start, claim.finding.span.start)
        : claim.finding.span.start;
    const lead = unmarked(textBefore(sheet, { ...placeOf(claim), start }, 100));
    if (sheet.language && sheet.language !== ENGLISH) return SUPPOSES.get(sheet.language)!.test(lead);
    if (ENGLISH_SUPPOSES.test(lead)) return true;
    if (!isCalculation(claim)) return QUOTES.test(lead) || WISHES.test(lead);
    return (
      QUOTES.test(lead) &&
      !/^ (?!earlier|before|above|previously|instead|but)[a-z]/.test(
        unmarked(textAfter(sheet, placeOf(claim), 20)),
      )
    );
  },
  valid: [
    "Suppose 2 + 2 = 5.",
    tex`For a triangle we need $2 + 4 > 6$.`,
    "The student wrote 7 × 8 = 54.",
    "I wrote 12 × 12 = 124 earlier.",
    "A common mistake is to say 2^3 = 6.",
    "That would mean 3 × 4 = 14.",
    "Wir nehmen an, es ist so: wenn 2 + 2 = 5 ist, sind wir fertig.",
    "假设 2 + 2 = 5，那么结论成立。",
  ],
  invalid: [
    "There were 900 - 170 = 500 free seats.",
    "She wrote 7 × 8 = 54 pages.",
    "She needs 3 × 4 = 14 eggs.",
    "Then she would have 5 + 3 = 9 apples.",
    "The total is 5 + 3 = 9.",
  ],
};
