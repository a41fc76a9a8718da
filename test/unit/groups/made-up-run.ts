import { jsonl } from "../helpers/files";

const solved = (answer: number | string) =>
  `There are 7 bunches of 12 tulips, so 7 × 12 = 84.\n\nAfter the sale, 84 - 25 = ${answer}.\n\nThe answer is \\boxed{${answer}}.`;
const LOOP = Array(40).fill("Wait, maybe I should count the bunches once more to be sure.").join("\n\n");
export const TULIPS = "A florist ties 7 bunches of 12 tulips and sells 25. How many are left?";
const OTHER = "What is 50 + 9?";

const row = (step: number, problem: string, output: string, score: number) => ({
  input: problem,
  output,
  gts: "59",
  score,
  step,
});

/** Two training steps, as verl dumps them. */
export const RUN = {
  "run/2.jsonl": jsonl([
    row(2, TULIPS, solved(49), -1),
    row(2, OTHER, "\\boxed{59}", 1),
    row(2, TULIPS, solved(59), 1),
    row(2, TULIPS, LOOP, -1),
    row(2, OTHER, "50 + 9 = 59, so \\boxed{59}", 1),
    row(2, TULIPS, solved("59.0"), -1),
  ]),
  "run/10.jsonl": jsonl([
    row(10, TULIPS, solved(59), 1),
    row(10, TULIPS, solved(59).replace("= 84.", "= 74."), 1),
  ]),
};
