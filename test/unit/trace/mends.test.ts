import { expect, it } from "vitest";
import { withMends } from "../../../src/trace/mends";

const SLIP = "So we have 17 × 24 = 418 seats.";
const finding = {
  kind: "arithmetic",
  message: "",
  span: { start: 11, end: 24 },
  fix: { span: { start: 21, end: 24 }, text: "408" },
};
function mendOf(steps: string[], found: object = finding) {
  const checks: any = steps.map((_, step) => ({
    findings: step === 0 ? [found] : [],
    hints: [],
    verified: 0,
  }));
  return withMends(steps, checks)[0].findings[0].corrected_at;
}
const filler = Array(8).fill("On we go.");

it.each([
  [["Wait, that is wrong. It should be 408."], 1],
  [["Hmm, let me recheck.", "\\(17 \\times 24 = 340 + 68 = 408\\)"], 2],
  [[...filler, "I made a mistake earlier: it is 408, not 418."], 9],
  [[...filler, "17 * 24 is 408.", "The answer is 408."], 9],
  [["等等，不对，应该是408。"], 1],
  [["On we go.", "The answer is 418."], null],
  [["Wait, let me check: yes, 418."], null],
  [["17 × 24 = 408 for the other hall.", "The answer is 418."], null],
  [[...filler, "Wait, the other hall has 408 seats."], null],
  [["Wait, the price is 4080."], null],
])("finds the mend in %j", (later, expected) => {
  expect(mendOf([SLIP, ...later])).toBe(expected);
});

it("takes a slip without a right value for mended only when the writer owns up to it at once", () => {
  const unfixed = { ...finding, fix: undefined };
  expect(mendOf([SLIP, "Wait, no, 418 is too many."], unfixed)).toBe(1);
  expect(mendOf([SLIP, "Wait, what about the balcony?"], unfixed)).toBeNull();
});
