export const PROBLEM =
  "A florist ties 7 bunches of 12 tulips and then sells 25 tulips. How many tulips are left?";
export const stepsTo = (left) => [
  "She starts with 7 × 12 = 84 tulips.",
  `After the sale, 84 - 25 = ${left} are left.`,
  `The answer is \\boxed{${left}}.`,
];
export const [RIGHT, WRONG] = [59, 49].map((left) => stepsTo(left).join("\n\n"));
export const REFERENCE = "Seven dozen is 84, and 84 - 25 = 59, so the answer is \\boxed{59}.";
export const user = (content) => ({ role: "user", content });
export const assistant = (content, more = {}) => ({ role: "assistant", content, ...more });
