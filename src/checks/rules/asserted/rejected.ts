import { anyOf, pattern, EDGE } from "../../../support/phrases";
import type { Claim } from "../../claim";
import { evaluate } from "../../math/evaluate";
import { isStated } from "../../math/expression";
import { modulusOf } from "../../numbers/congruences";
import { textAfter, textBefore, unmarked } from "../../text/surroundings";
import { AFFIRMING, ENGLISH, TRYING } from "../../words/english";
import type { Language } from "../../words/language";
import { OTHER_LANGUAGES } from "../../words/other-languages";
import type { Worksheet } from "../../worksheet";
import { isCalculation, placeOf, type Rule, tex } from "../rule";

/** "for x ≠ 0" is a condition, not a denial. */
const DENYING = String.raw`(?<!\bfor [a-z] ?)(?:\\neq?\b|≠|!=)|\\not\b|[✗❌]|^[^\p{L}]{0,12}(?:\?|no\b)`;
const REJECTS = new Map(
  [ENGLISH, ...OTHER_LANGUAGES].map((language): [Language, RegExp] => {
    const words = anyOf(language.rejecting);
    return [language, new RegExp(`${EDGE}${words}${EDGE}|${DENYING}`, "u")];
  }),
);
const AFFIRMS = pattern`^[^.]{0,30}[.\n ]*(?:(?:which|this|that|it) )?(?:(?:is|equation|statement|also|solution) )*${anyOf(AFFIRMING)}|^[^a-z]{0,30}(?:therefore|thus|so|hence)\b[^.]{0,60}(?:\bis (?:indeed )?a (?:valid )?(?:solution|root)|\bthe solutions\b[^.]{0,30}\bare)`;
const TRIES = pattern`\b${anyOf(TRYING)}\b|\b(?:for|if|when) [a-z] ?=`;

const rejects = (sheet: Worksheet, text: string): boolean =>
  REJECTS.get(sheet.language ?? ENGLISH)!.test(text);
const isTrial = (claim: Claim, sheet: Worksheet): boolean =>
  TRIES.test(unmarked(textBefore(sheet, placeOf(claim), 200)));

/** What follows the claim's chain. */
function aftermath(claim: Claim, sheet: Worksheet, length: number): string {
  const end = Math.max(claim.finding.span.end, claim.link?.chain.end ?? 0);
  return unmarked(textAfter(sheet, { ...placeOf(claim), end }, length));
}

/** The writer may take a claim back in the same breath. */
export const rejected: Rule = {
  name: "rejected",
  takesBack: true,
  applies(claim, sheet) {
    if (claim.isInference) return false;
    const [sentence] = /^[\s.,:;。，]*[^]{0,100}?(?:[.!?。](?=\s)|\n\n|$)/.exec(
      aftermath(claim, sheet, 140),
    ) ?? [""];
    // "3 × 4 = 13 apples, and she doesn't want more": a result with its unit is not what is denied.
    const isAboutSomethingElse =
      isCalculation(claim) && /^ \p{L}{3,}/u.test(sentence) && !/^ (?:which|but|and|that)\b/.test(sentence);
    const isNextSentence = /^\s*[.。\n]/.test(sentence);
    const opensOtherwise =
      isNextSentence &&
      !/^[\s.,(]*(?:this|that|which|but|however|no|it|so this|wait|oops|clearly|false|reject|impossib|[✗❌])/.test(
        sentence,
      );
    return (
      rejects(sheet, sentence) &&
      !(
        (isAboutSomethingElse || opensOtherwise) &&
        sheet.language === ENGLISH &&
        !/false|contradict|mistake|wrong/.test(sentence)
      )
    );
  },
  valid: [
    "Then 3^2 + 4^2 = 6^2, which is false.",
    "But then 1 + 1 = 3, so no such x exists.",
    "Then 3 × 2 = 7. Rejected.",
    "So 17 × 24 = 418? Let me see.",
    ["Then 2 + 3 = 6.", "That is a contradiction."],
    "Das ergibt 3 + 4 = 8, und das ist falsch.",
    "于是 3 + 4 = 8，矛盾。",
  ],
  invalid: ["She has 3 × 4 = 13 apples and doesn't want more.", "She has 3 × 4 = 13. Tom cannot carry them."],
};

/** Even in a trial the working is asserted. Only its comparison with the number aimed at is not. */
function isWorking({ link, isApart, finding }: Claim, sheet: Worksheet): boolean {
  if (!link || !(isApart || finding.kind === "algebra") || isStated(link.left.expression)) return false;
  const { right, chain, position } = link;
  if (!isStated(right.expression))
    return position + 1 < chain.signs.length || position > 1 || chain.continues;
  const earlier = `${sheet.problem.text} ${textBefore(sheet, chain, 600)}`;
  return (
    right.value !== 0 &&
    !earlier.match(/\d+(?:\.\d+)?/g)?.some((number) => Number(number) === Math.abs(right.value))
  );
}

/** A trial may take several lines to come to nothing. */
export const rejectedLater: Rule = {
  name: "rejected-later",
  takesBack: true,
  doubt: "the writer may be rejecting it",
  applies(claim, sheet) {
    if (claim.isInference) return false;
    const isTried = isTrial(claim, sheet);
    const after = aftermath(claim, sheet, isTried ? 450 : 200);
    // A result that is worked out is no hypothesis, unless the writer says that values are being tried.
    const isPlainResult = isCalculation(claim) && !isTried && !/contradict|absurd|false|not true/.test(after);
    if (isPlainResult || isWorking(claim, sheet) || AFFIRMS.test(after)) return false;
    const isAffirmedBefore =
      /\b(?:works|holds|valid|satisfie[sd])\b[^.]{0,20}\b(?:because|since|as)\b[^.]*$/.test(
        unmarked(textBefore(sheet, placeOf(claim), 120)),
      );
    return !isAffirmedBefore && rejects(sheet, after);
  },
  valid: [
    ["Try T = 40:\n900 = 20 * 40\n900 = 500 + 300 = 800", "We are some way off. That is too low."],
    tex`Then $2 + 4 > 7$. We look at the other sides too. So these sides cannot form a triangle.`,
  ],
  invalid: [
    ["This triple works because $2 + 4 > 6$.", "The next is 1, 2 and 5. That one cannot."],
    ["Try c = 2: $2^3 - 16 = 0$. So c = 2 is a solution.", "The next does not work."],
  ],
};

/** Two different remainders are set side by side only to show a contradiction, as "0 = 1" is. */
export const contradictionShown: Rule = {
  name: "contradiction-shown",
  applies({ link, finding }) {
    const modulus = finding.kind === "remainder" && link && modulusOf(link);
    if (!modulus || link.position > 0 || link.chain.continues) return false;
    return [link.left, link.right].every(
      ({ expression, value }) => isStated(expression) && Math.abs(value) < evaluate(modulus),
    );
  },
  valid: [tex`Hence $0 \equiv 1 \pmod{3}$.`],
  invalid: [tex`Hence $55 \equiv 7 \pmod{9}$.`],
};
