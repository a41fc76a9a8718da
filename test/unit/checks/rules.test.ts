import { describe, expect, it } from "vitest";
import { checkBy, checkSolution } from "../../../src/checks/check-solution";
import { CURRENT_EDITION } from "../../../src/checks/editions";
import { RULES, SECOND_EDITION_RULES } from "../../../src/checks/rules";
import type { Example, Rule } from "../../../src/checks/rules/rule";

const solutionOf = (example: Example) =>
  typeof example === "string" || Array.isArray(example) ? { problem: "", steps: [example].flat() } : example;

const findings = (example: Example, rules: readonly Rule[]) =>
  checkBy({ ...CURRENT_EDITION, rules }, solutionOf(example)).flatMap((check) =>
    check.findings.map(({ message }) => message),
  );

describe.each(RULES)("the rule $name", (rule) => {
  it.each(rule.valid.map((example) => [example]))("stops a finding in %j", (example) => {
    expect(findings(example, [rule]).length).toBeLessThan(findings(example, []).length);
    expect(findings(example, RULES)).toEqual([]);
  });

  it.each(rule.invalid.map((example) => [example]))("lets %j be proved wrong", (example) => {
    expect(findings(example, RULES)).not.toEqual([]);
  });
});

it("still lets go what the rules of the second edition did", () => {
  const replaced = SECOND_EDITION_RULES.filter((rule) => !RULES.includes(rule));
  expect(replaced.flatMap(({ valid }) => valid.flatMap((example) => findings(example, RULES)))).toEqual([]);
});

it("gives every rule a name of its own, and examples of both kinds", () => {
  expect(new Set(RULES.map(({ name }) => name)).size).toBe(RULES.length);
  expect(RULES.filter(({ valid, invalid }) => valid.length === 0 || invalid.length === 0)).toEqual([]);
});

it("words what falls short as a doubt, with its reason and its place", () => {
  const [{ findings, hints }] = checkSolution({ problem: "", steps: ["So 2 sqrt(4) = 2*13 sin A."] });
  expect(findings).toEqual([]);
  expect(hints).toContainEqual({
    kind: "arithmetic",
    doubt: "clean-edges",
    message:
      "as we read it, 2√4 is 4, but 2 × 13 is 26. Not proved: the formula may go on beyond what was read",
    span: { start: 3, end: 19 },
  });
});

it("keeps a slip that the writer takes back, but no supposition, for whoever looks for its mend", () => {
  const retracted = (first: string) =>
    checkSolution({ problem: "", steps: [first, "Wait, that is wrong: 17 × 24 = 408."] })[0].retracted;
  expect(retracted("17 × 24 = 418.")).toMatchObject([{ message: "17 × 24 is 408, not 418" }]);
  expect(retracted("Suppose 17 × 24 = 418.")).toBeUndefined();
});
