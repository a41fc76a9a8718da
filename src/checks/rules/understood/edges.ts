import { anyOf, pattern, EDGE } from "../../../support/phrases";
import { evaluate, nearlyEqual } from "../../math/evaluate";
import { isStated } from "../../math/expression";
import { parse } from "../../math/parse";
import type { Side } from "../../text/chains";
import { type Place, sourceOf, unmarked } from "../../text/surroundings";
import { NUMBERED } from "../../words/english";
import type { Worksheet } from "../../worksheet";
import { placeOf, type Rule, sidesOf, tex } from "../rule";

const REACH = 60;
const before = (sheet: Worksheet, { step, start }: Place): string =>
  sheet.textOf(step).slice(Math.max(0, start - REACH), start);
const after = (sheet: Worksheet, { step, end }: Place): string => sheet.textOf(step).slice(end, end + REACH);

const FUNCTIONS = anyOf(
  "sin, cos, tan, cot, sec, csc, log, ln, lg, exp, sqrt, root, cis, gcd, lcm, det, mod, pi",
);

const BAD_STARTS = [
  /\d[.,:'’]$/, // the tail of a number or a time
  /(?:\.\.\.|…|dots),? ?$/, // the last of a list
  /[+×*/^_÷·] ?$/,
  pattern`${EDGE}${FUNCTIONS} ?\(?$`,
];
const NUMBERED_THING = pattern`\b${anyOf(NUMBERED)}s? $`;
const BAD_ENDS = [
  /^[.,:'’]\d/,
  /^ ?\d/,
  /^ ?(?:\.\.\.|…)? ?[+×*^_÷·] ?\S/,
  /^\/[a-z]{1,2}\b/, // "1/di"
  pattern`^ ?${FUNCTIONS}${EDGE} ?[(\w\\]`,
];

/** A side must start and end where its formula does. */
export const cleanEdges: Rule = {
  name: "clean-edges",
  doubt: "the formula may go on beyond what was read",
  applies(claim, sheet) {
    const { link, finding } = claim;
    if (!link) {
      const place = placeOf(claim);
      return /\d[.,]$/.test(before(sheet, place)) || /^ ?[-+×*^] ?\d/.test(after(sheet, place));
    }
    const { left, right, position, chain } = link;
    const lead = unmarked(before(sheet, left)).replace(/(?:^|\n) ?[*+] $/, "");
    const isCut =
      position === 0 &&
      (BAD_STARTS.some((bad) => bad.test(lead)) ||
        (NUMBERED_THING.test(lead) &&
          !left.tokens[0].region &&
          left.tokens[1]?.spaced &&
          /^[1-4] \W [2-5]\b/.test(sourceOf(sheet, left))) ||
        /\\operatorname\{\w+\} ?$/.test(before(sheet, left)) ||
        // The point of "\left.2" or "apples.2" is no decimal point.
        (sourceOf(sheet, left).startsWith(".") && /\p{L}$/u.test(before(sheet, left))));
    const isLast = chain.sides.at(-1) === right && !right.modulus && finding.kind !== "remainder";
    const trail = after(sheet, right);
    const isExclaimed =
      right.tokens.at(-1)!.text === "!" && right.tokens.length === 2 && !right.tokens[1].region;
    // What stands in the next formula, or after a wide space, is not part of this one.
    const isClosed = right.tokens[0].region !== 0 && /^[ }]*(?:\$|\\[)\]\\]|\\q?quad|,\s|\.?\n)/.test(trail);
    // "105, 000" is a number that the writer broke off.
    const isBrokenOff =
      /^, ?(?:\d{3}\b|\?)/.test(trail) && Math.abs(left.value) > 100 * Math.abs(right.value);
    return (
      isCut ||
      isExclaimed ||
      isBrokenOff ||
      (isLast && !isClosed && BAD_ENDS.some((bad) => bad.test(unmarked(trail.replace(/^>>[\d.,]+/, "")))))
    );
  },
  valid: [
    "So 2 sqrt(133) = 2*13 sin A.",
    "90000 + 14400 + 576 = 105, 000 in all.",
    "947 ÷ 211 = 4, remainder 947 - 4*211 = 103.",
    "4,752 ÷ 36 = 132, remainder 0.",
    "That gives 1/10 = 1/30 + 1/di.",
    "So c is 100, 101, ..., 109 - 100 = 0, 1, ..., 9.",
    "He reads ten pages on day 1 * 2 = 20 pages later.",
    "So the total is 2 + 3 = 5!",
    tex`$\operatorname{cis} (270^\circ) = -i$`,
  ],
  invalid: ["So 2 + 3 = 6, 7 + 1 = 8.", "* 3 × 4 = 13", "She has 3 × 4 = 13. 5 are red."],
};

/** Two formulas, each in its own delimiters, are not joined by a dash or an "of" between them. */
export const joinedInProse: Rule = {
  name: "joined-in-prose",
  doubt: "a dash or a word in it may be no operation",
  applies(claim, sheet) {
    const isJoined = (side: Side, isResult: boolean): boolean =>
      side.tokens.some((token, at) => {
        if (token.region || token.kind !== "operator") return false;
        const written = sourceOf(sheet, { ...token, step: side.step });
        if (written === "of") return isResult;
        return (
          token.text === "-" &&
          at > 0 &&
          (side.tokens[at - 1].region !== 0 || side.tokens[at + 1].region !== 0)
        );
      });
    return sidesOf(claim).some((side, at) =>
      isJoined(side, at % 2 === 1 && !isStated(claim.link!.left.expression)),
    );
  },
  valid: [
    tex`That is $15/120=\frac{1}{8}$ of 2 hours.`,
    tex`The points are: - \( x = -9 \) - \( x = -4 \) - \( x = 2 \)`,
  ],
  invalid: [tex`So $\frac{1}{8}$ of 16 = 3.`],
};

/** In plain text, the dash that opens a line may be a list's or a minus sign. */
export const dashOrMinus: Rule = {
  name: "dash-or-minus",
  doubt: "the dash before it may be a minus sign",
  applies({ link, statement, premises = [] }, sheet) {
    const isDashed = (side: Side | null): boolean =>
      Boolean(side && !side.tokens[0].region && /(?:^|\n) *- $/.test(before(sheet, side)));
    if (!link) return false;
    const chains = [link, ...premises].map(({ chain }) => chain);
    if (link.impliedBy && sheet.edition.number >= 3) chains.push(link.impliedBy);
    if (!chains.some(({ sides }) => isDashed(sides[0]))) return false;
    if (statement || link.impliedBy) return true;
    const [first] = link.left.tokens;
    const negated = parse([{ ...first, kind: "operator", text: "-" }, ...link.left.tokens]);
    return link.position === 0 && negated !== null && nearlyEqual(evaluate(negated), link.right.value);
  },
  valid: [
    "Then:\n- 3 + 8 = 5",
    "-7 - b - c = 1\nRearrange:\n- b - c = 8",
    ["- y/x = -sqrt(3)", "Simplify:", "y/x = sqrt(3)"],
  ],
  invalid: ["Then:\n- 3 + 8 = 12"],
};
