import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { checkSolution } from "../../../src/checks/check-solution";
import { splitSteps } from "../../../src/solution/split";
import { readFileSync } from "node:fs";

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
});
