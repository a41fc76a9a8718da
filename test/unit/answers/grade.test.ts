import { expect, it } from "vitest";
import { gradeAnswer } from "../../../src/answers";

it.each([
  ["0.5", "\\frac12", true],
  ["13", "12", false],
  ["It is probably twelve or so", "12", false],
  ["5:30 pm", "4:30 pm", false],
  ["B", "C", false],
  ["Hundred Years War", "The Hundred Years' War", true],
  ["No. Only the first is a river.", "no", true],
  ["Yes, both are rivers.", "No", false],
  ["\\text{odd}", "\\text{even}", false],
  ["Vitamin", "Vitamin A", null],
  ["-infinity", "infinity", false],
  ["Lyon", "Le Havre", false],
  ["Loire River", "Loire", null],
  ["Nobody knows whether they are", "no", null],
  ["A goalkeeper", "Dutch professional football player", null],
  ["北京市", "北京", null],
])("grades %j against %j as %s", (answer, gold, right) => {
  expect(gradeAnswer(answer, gold)).toBe(right);
});

it("grades a value against a letter only where the problem lists the options", () => {
  const grade = (answer, problem) => gradeAnswer(answer, "A", { problem, steps: [] });
  expect(["59", "B", "(A)"].map((answer) => grade(answer, "How many?"))).toEqual([null, false, true]);
  expect(["59", "49"].map((answer) => grade(answer, "How many? (A) 59 (B) 49"))).toEqual([true, false]);
});
