import { anyOf } from "../../../support/phrases";
import { uses } from "../../math/expression";
import { textAfter, textBefore } from "../../text/surroundings";
import { NUMBER_SYSTEMS } from "../../words/english";
import { placeOf, type Rule, tex } from "../rule";

/** A plain F_1 is more often a focus, a force or a Fibonacci number than a field. */
const NAMED_RING = String.raw`\b(?:GF ?\(|(?:Z\}?|F\}|(?:[Ii]n|[Oo]ver|field) \W{0,3}F)_\{?[\dpn]|Z\}? ?/ ?\(?[\dpn])`;
const OTHER_SYSTEM = new RegExp(String.raw`\b${anyOf(NUMBER_SYSTEMS)}\b`, "i");
const RING = new RegExp(NAMED_RING);
const MODULAR = /\b(?:modulo|mod|congruen\w+)\b|\\[pb]mod/i;

/** The text may work in a ring or a field of its own. */
export const otherNumberSystem: Rule = {
  name: "other-number-system",
  doubt: "the solution may work with other numbers than the real ones",
  applies(claim, sheet) {
    const near = `${textBefore(sheet, placeOf(claim), 300)} ${textAfter(sheet, placeOf(claim), 40)}`;
    const context = `${sheet.problem.text.slice(0, 2000)} ${near}`;
    const isWhole =
      !claim.link || claim.statement || Number.isInteger(claim.link.left.value + claim.link.right.value);
    if (!isWhole || claim.finding.kind === "remainder") return false;
    return (
      OTHER_SYSTEM.test(context) ||
      RING.test(context) ||
      (claim.statement !== undefined && MODULAR.test(near))
    );
  },
  valid: [
    "1 + 1 = 1 in Boolean algebra",
    tex`In $\mathbb{F}_7$, $3 \cdot 5 = 1$.`,
    "We work modulo 7. $3x = 1$, so $x = 5$.",
    "Over F_5, 2 × 3 = 1.",
    "In an unsigned 8-bit register, 255 + 1 = 0.",
    "In the Gaussian integers, 5 is not prime.",
  ],
  invalid: [
    "In the field, 3 × 5 = 14 cows graze.",
    "The force is F_1 = 3 × 5 = 14 N.",
    "The characteristic length is 3 × 5 = 14.",
  ],
};

const IN_BASE =
  /\b(?:base[- ]?(?:\$|\\\( ?)?(?:\d|two|three|four|five|six|seven|eight|nine|twelve|sixteen)|binary|octal|hexadecimal)/i;

/** In another base, a column sum mixes its digits and ours as it goes. */
export const otherBase: Rule = {
  name: "other-base",
  doubt: "the solution works in another base",
  applies({ link, finding }, sheet) {
    if (
      finding.kind !== "arithmetic" ||
      /\\?log/.test(sheet.problem.text) ||
      !IN_BASE.test(sheet.problem.text)
    )
      return false;
    if (link && !Number.isInteger(link.left.value + link.right.value)) return false;
    // Powers, products and remainders are how a number is converted, and that is done in base ten.
    return (
      !link || ![link.left, link.right].some(({ expression }) => uses(expression, "^", "*", "/", "base"))
    );
  },
  valid: [{ problem: "In base-9, what is 76 + 45?", steps: ["The units: 6 + 5 = 2, and one goes over."] }],
  invalid: [{ problem: "Convert 123 from base 5.", steps: ["1 × 25 + 2 × 5 + 3 = 39"] }],
};
