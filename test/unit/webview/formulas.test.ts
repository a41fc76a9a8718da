import { expect, it } from "vitest";
import { disagreement } from "../../../webview/judge/disagreement";
import { liftFormulas } from "../../../webview/shared/formulas";

it.each([
  ["$5 and $7, so \\(x=12\\)", ["x=12"]],
  ["It costs $5 or $6 a day.", []],
  ["She has $<<2*9=18>>18, then $<<18+1=19>>19.", []],
  ["$\\$1.24$ and $ \\frac12 $", ["\\$1.24", " \\frac12 "]],
  ["$$a_1\n+ b_2$$ `$code$`", ["a_1\n+ b_2"]],
  ["\\[a \\\\[2pt] b\\]", ["a \\\\[2pt] b"]],
])("finds the formulas of %j", (text, formulas) => {
  expect(liftFormulas(text).slots.flatMap((slot) => (typeof slot === "string" ? [] : slot.tex))).toEqual(
    formulas,
  );
});

it("says where a judge goes against a proof or a score, and only there", () => {
  expect(disagreement("correct", "proved", "m")).toContain("exact check");
  expect(disagreement("correct", "first-error", "m")).toContain("m doubts it");
  expect([
    disagreement("incorrect", "proved", "m"),
    disagreement("incorrect", "unsure", "m"),
    disagreement(null, "calm", "m"),
  ]).toEqual([undefined, undefined, undefined]);
});
