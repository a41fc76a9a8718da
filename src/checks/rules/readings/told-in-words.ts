import { anyOf, pattern } from "../../../support/phrases";
import { nearlyEqual } from "../../math/evaluate";
import { isStated } from "../../math/expression";
import { numbersIn } from "../../math/vocabulary";
import { sentenceAround, textAfter, textBefore } from "../../text/surroundings";
import { SIGNING } from "../../words/english";
import { onNumbers, type Rule } from "../rule";

const GIVES_SIGN = pattern`\b${anyOf(SIGNING)}\b`;

/** A difference may be given by its size, with its sign in words. */
export const signInWords: Rule = {
  name: "sign-in-words",
  applies: onNumbers(
    ({ left, right, chain }, sheet) =>
      left.value < 0 &&
      isStated(right.expression) &&
      nearlyEqual(-left.value, right.value) &&
      GIVES_SIGN.test(sentenceAround(sheet, chain).join(" ")),
  ),
  valid: ["The loss is 3500 - 4000 = $500.", "It is 3 - 8 = 5 degrees below zero."],
  invalid: ["So y = 3 - 8 = 5."],
};

/** A number may be "equal" to the sum or the product of its digits. */
export const digitSums: Rule = {
  name: "digit-sums",
  applies: onNumbers(({ left, right }, sheet) => {
    const digits = numbersIn(right.tokens).join("");
    return (
      digits === String(left.value) &&
      /digit/i.test(sheet.problem.text + textBefore(sheet, left, 300) + textAfter(sheet, right, 40))
    );
  }),
  valid: ["The digit sum: 4 + 7 + 8 = 19 = 1 + 9 = 10"],
  invalid: ["The digit sum: 4 + 7 + 8 = 19 = 1 + 8"],
};
