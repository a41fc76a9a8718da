import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { answersEqual, extractAnswer } from "../../../src/answers";
import { checkSolution } from "../../../src/checks/check-solution";
import { splitSteps } from "../../../src/solution/split";

const cases = readFileSync(join(import.meta.dirname, "../../fixtures/checks/solutions.jsonl"), "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

const solutionOf = ({ problem, solution, steps }: any) => ({
  problem,
  steps: steps ?? splitSteps(solution).map(({ text }) => text),
});

describe("made-up solutions", () => {
  it.each(cases.filter(({ expected }) => "findings" in expected))("$name", ({ row, expected }) => {
    const findings = checkSolution(solutionOf(row)).flatMap((check) => check.findings);
    expect(findings.map(({ message }) => message)).toHaveLength(expected.findings);
  });

  it.each(cases.filter(({ expected }) => "answer_correct" in expected))("$name", ({ row, expected }) => {
    const solution = solutionOf(row);
    const answer = extractAnswer(row.solution, row.problem)?.text ?? "";
    expect(answersEqual(answer, row.gold, solution), answer).toBe(expected.answer_correct);
  });

  it.each(cases.filter(({ expected }) => "steps" in expected))("$name: steps", ({ row, expected }) => {
    expect(solutionOf(row).steps).toHaveLength(expected.steps);
  });
});
