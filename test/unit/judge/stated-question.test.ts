import { expect, it } from "vitest";
import { responseStart, statedQuestion, sureQuestion } from "../../../src/judge/stated-question";

const BARE = "To find the total, we add the 2 prices.\n\n3 + 4 = 7\n\nThe answer is 7.";
const ASKED = "What is 3 + 4?\n\n3 + 4 = 7\n\nThe answer is 7.";

it.each([
  ["two bare responses", BARE, BARE.replaceAll("7", "8"), undefined],
  ["a guess", ASKED, BARE, undefined],
  ["different questions", `Question: ${ASKED}`, `Question: ${ASKED.replace("4?", "5?")}`, undefined],
  ["the same question", ASKED, ASKED, "What is 3 + 4?"],
  ["one labelled question", BARE, `Question: ${ASKED}`, "What is 3 + 4?"],
])("takes a question only where it is sure: %s", (_, a, b, question) => {
  expect(sureQuestion([a, b].map(statedQuestion))).toBe(question);
});

it("cuts off a file's opening only if that is the question", () => {
  expect(responseStart(statedQuestion(BARE), "What is 3 + 4?")).toBe(0);
  expect(responseStart(statedQuestion(ASKED), "How many pens?")).toBe(0);
  expect(responseStart(statedQuestion(ASKED), "What is 3 + 4?")).toBe(ASKED.indexOf("3 + 4 ="));
});
