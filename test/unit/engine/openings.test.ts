import { expect, it } from "vitest";
import { Openings } from "../../../src/engine/workbench/openings";

const RULES = "Think it through, and put your answer in a box. Question: ";
const CODE = "Write a Python function that does what follows.\n\n";
function shown(problems: string[]) {
  const openings = new Openings();
  for (const problem of problems) openings.note(problem, problem);
  return problems.map((problem) => openings.without(problem));
}

it("leaves out the instructions that problems share, for each template", () => {
  const own = ["What is 2 + 2?", "What is 3 + 3?", "Which is larger?"];
  const problems = [RULES, CODE].flatMap((template) => own.map((each) => template + each));
  expect(shown([...problems, "Alone."])).toEqual([...[...own, ...own].map((each) => `… ${each}`), "Alone."]);
});

it.each([
  ["the samples of one problem", Array(8).fill(`${RULES}What is 2 + 2?`)],
  ["two problems", [`${RULES}One?`, `${RULES}Two?`]],
  [
    "a shared part that ends in a formula",
    [1, 2, 3].map((n) => `Let us take the well-known function $f: x^${n}$.`),
  ],
  ["a short shared sentence", [1, 2, 3].map((n) => `Solve. A train leaves the station at the hour of ${n}.`)],
])("keeps whole %s", (_, problems) => {
  expect(shown(problems)).toEqual(problems);
});
