import { evaluate } from "../../math/evaluate";
import { textAfter, textBefore } from "../../text/surroundings";
import { onNumbers, type Rule } from "../rule";

/** Where remainders are asked for, a division may be given its remainder, and a sum may be reduced. */
export const remainderAsResult: Rule = {
  name: "remainder-as-result",
  applies: onNumbers(({ left, right }, sheet) => {
    const context = `${sheet.problem.text.slice(0, 2000)} ${textBefore(sheet, left, 400)} ${textAfter(sheet, right, 30)}`;
    if (
      !/remainder|residue|\bmod|\bcarr[yi]|borrow|clock/i.test(context) ||
      !Number.isInteger(right.value) ||
      right.value < 0
    )
      return false;
    const { expression } = left;
    if (expression.kind === "operation" && expression.name === "/") {
      const [dividend, divisor] = expression.operands.map((operand) => evaluate(operand));
      return dividend % divisor === right.value;
    }
    const divisors = [...context.matchAll(/divi(?:ded|sion|ding) by \W{0,3}(\d+)/g)].map((match) =>
      Number(match[1]),
    );
    if (/\bcarr[yi]|borrow/i.test(context)) divisors.push(10);
    if (/clock/i.test(context)) divisors.push(12, 24, 60);
    return divisors.some((divisor) => right.value < divisor && (left.value - right.value) % divisor === 0);
  }),
  valid: [
    "7 + 8 = 5, carry 1",
    "The remainders are: 6 ÷ 4 = 2, 14 ÷ 4 = 2.",
    { problem: "Find the remainder when 5^3 is divided by 7.", steps: ["So 4 × 5 = 6."] },
  ],
  invalid: ["The remainders are: 14 ÷ 4 = 1."],
};
