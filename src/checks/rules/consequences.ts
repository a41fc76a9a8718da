import { anyOf, pattern } from "../../support/phrases";
import { sum } from "../../support/numbers";
import { evaluate, nearlyEqual } from "../math/evaluate";
import { contains, decimalPlaces, hasDecimals, isStated, plainNumber } from "../math/expression";
import type { Link } from "../text/links";
import { textAfter, textBefore, unmarked } from "../text/surroundings";
import { thinksAloud } from "../words/musing";
import type { Worksheet } from "../worksheet";
import { onNumbers, placeOf, type Rule, tex } from "./rule";

// These rules do not ask why a claim fails, but how: by how much, where it stands, and what comes of it. So each
// covers many ways of writing loosely, where a rule in the other folders covers one.

const LONG_TEXT = 8000;
const MUSINGS = ["Okay, let us start.", "Wait, first the sum.", "Hmm, now the rest."];

function isThinking({ steps }: Worksheet): boolean {
  const texts = steps.map(({ text }) => text);
  return thinksAloud(texts) || sum(texts.map((text) => text.length)) >= LONG_TEXT;
}

/** A calculation that is only begun after the equals sign did no harm, if the writer goes on to reach its value. */
export const rightValueReached: Rule = {
  name: "right-value-reached",
  doubt: "the writer goes on to the right value",
  applies: onNumbers(({ left, right, chain }, sheet) => {
    const isThought = sheet.once(isThinking);
    if (isStated(left.expression) || (right.tokens[0].region && !isThought)) return false;
    // Where a result is stated and then put right, that is an error and its correction.
    if (isStated(right.expression) && chain.signs.length < 2) return false;
    const isTelling = Math.abs(left.value) >= 100 || !Number.isInteger(left.value);
    const later = unmarked(textAfter(sheet, right, isThought ? 2000 : 300)).replace(/(?<=\d),(?=\d{3})/g, "");
    const numbers = later.match(/\d+(?:\.\d+)?/g) ?? [];
    return (
      isTelling &&
      (isThought || !isStated(right.expression)) &&
      numbers.some((number) => nearlyEqual(Number(number), Math.abs(left.value), 1e-5))
    );
  }),
  valid: ["613 * 3,400 = 613 * 3,000 = 1,839,000; 613 * 400 = 245,200; total 2,084,200"],
  invalid: ["613 * 3,400 = 613 * 3,000 = 1,839,000; 613 * 400 = 245,200; total 2,184,200"],
};

/** In the middle of a chain, one who thinks aloud may work out only a part of the side before. */
export const partWorkedOut: Rule = {
  name: "part-worked-out",
  doubt: "the right side may be the value of only a part of the left",
  applies: onNumbers(({ left, right, chain }, sheet) => {
    if (chain.signs.length < 2 || right.tokens[0].region || !sheet.once(isThinking)) return false;
    return contains(left.expression, (part) => !isStated(part) && nearlyEqual(evaluate(part), right.value));
  }),
  valid: [[...MUSINGS, "So floor((15 - 2)/5) + 1 = 13/5 = 2.6, which makes 3."]],
  invalid: [[...MUSINGS, "So floor((15 - 2)/5) + 1 = 14/5 = 2.8."]],
};

/** Decimals are carried from one rounded value to the next, so their last digits drift. */
export const lastDigits: Rule = {
  name: "last-digits",
  doubt: "only the last digits differ, which rounding on the way may explain",
  applies: onNumbers(({ left, right }, sheet) => {
    const isThought = sheet.once(isThinking);
    const stated = plainNumber(right.expression) ?? plainNumber(left.expression);
    const places = stated ? decimalPlaces(stated) : 0;
    const isClose = nearlyEqual(left.value, right.value, isThought ? 0.01 : 0.0002);
    if (!stated || places === 0)
      return isThought && isClose && [left, right].some(({ expression }) => hasDecimals(expression));
    const lastPlace = Math.abs(right.value / stated.value) * 10 ** -places;
    const digits = Math.abs(left.value - right.value) / lastPlace;
    if (!isThought) return isClose && places > 2 && digits < 10;
    return digits < 3
      ? nearlyEqual(left.value, right.value, 0.05)
      : isClose && digits < 10 ** Math.max(2, places - 1);
  }),
  valid: ["So 207/214 = 0.96733.", [...MUSINGS, "So 53 + 207/214 = 53.971."]],
  invalid: ["So 207/214 = 0.977.", [...MUSINGS, "So 1675 × 7.59375 = 12724.53125."]],
};

/** A text that ran out of tokens may stop within a number or a formula. */
export const endOfText: Rule = {
  name: "end-of-text",
  doubt: "the text stops here, perhaps in the middle of it",
  applies(claim, sheet) {
    if (textAfter(sheet, placeOf(claim), 4).replace(/^[,\s]+/, "") !== "") return false;
    if (sheet.once(isThinking)) return !/[})\]$]$/.test(sheet.textOf(claim.step).trimEnd());
    const stated = claim.link && plainNumber(claim.link.right.expression);
    return Boolean(
      stated && sheet.steps.length > 1 && String(Math.abs(claim.link!.left.value)).startsWith(stated.digits),
    );
  },
  valid: [
    ["We multiply.", "So 170 × 24 = 40"],
    [...MUSINGS, "So 17 × 24 = 17 × 20"],
  ],
  invalid: [
    ["We multiply.", "So 170 × 24 = 40."],
    ["We multiply.", "So 17 × 24 = 418"],
  ],
};

const OPENERS =
  anyOf(`so, then, thus, hence, therefore, and, but, since, because, now, wait, is, are, be, has, have,
  get, gets, gives, giving, equals, compute, calculate`);
const OPENS_CLAUSE = pattern`(?:^|[\n.,;:?!]|\b${OPENERS})\s*$`;
const ENDS_CLAUSE = /^ *(?:$|[\n;?!]|[.,](?! ?\d)|(?:and|so|but|which)\b)/;
const MODULAR = /\bmod(?:ulo)?(?![a-z])|\\[pb]mod|≡|\\equiv/;

/** Whether it is one calculation and its result, with no word beside it that could be a part of either. */
function standsAlone({ left, right, chain, impliedBy }: Link, sheet: Worksheet): boolean {
  if (impliedBy || isStated(left.expression) || left.words.length + right.words.length > 0) return false;
  const [before, after] = [textBefore(sheet, chain, 120), textAfter(sheet, chain, 40)];
  return (
    (right.tokens[0].region !== 0 || (chain.signs.length < 3 && isStated(right.expression))) &&
    OPENS_CLAUSE.test(unmarked(before)) &&
    ENDS_CLAUSE.test(unmarked(after)) &&
    !MODULAR.test(before + after)
  );
}

/**
 * A model's error in a calculation lands near the right value. In thinking, where formulas and words run together,
 * a claim that is far off is more likely misread: an item's number, a change of unit, a formula that began in words.
 */
export const farOff: Rule = {
  name: "far-off",
  doubt: "it is so far off that the words or the formulas beside it may be part of it",
  applies({ link, statement, finding }, sheet) {
    if (!link || statement || !sheet.once(isThinking)) return false;
    const isNear = finding.kind !== "inequality" && nearlyEqual(link.left.value, link.right.value, 0.2);
    const zeros = Math.abs(Math.log10(link.left.value / link.right.value));
    const isRescaled = zeros > 2.5 && Math.abs(zeros - Math.round(zeros)) < 0.01;
    return !isNear && finding.kind !== "remainder" && (isRescaled || !standsAlone(link, sheet));
  },
  valid: [
    [...MUSINGS, "V = 819,200 / 288 = 819,200 ÷ 32 = 25,600; 288 ÷ 32 = 9."],
    [...MUSINGS, "The hypotenuse for 9 + 16 = 5."],
    [...MUSINGS, "The power is 0.002 × 3 = 6."],
    [...MUSINGS, "The inverses mod 7: 2^{-1} = 4."],
  ],
  invalid: [
    [...MUSINGS, "The total is (26124 + 30576)/5 = 56600/5 = 11320."],
    [...MUSINGS, "So 6 × 7 = 13."],
    [...MUSINGS, tex`Then $6 \times 7 = 3 \times 4$.`],
    "V = 800 / 25 = 800 ÷ 5 = 160",
  ],
};
