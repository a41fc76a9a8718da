import { expect, it } from "vitest";
import { checkSolution } from "../../../src/checks/check-solution";
import { macrosOf } from "../../../src/solution/macros";
import { keepingMarker } from "../../../src/solution/step-marker";

it.each([
  ["\\item 2 + 2 = 5", "2 + 2 = 4", "\\item 2 + 2 = 4"],
  ["\\item[(b)] \\textbf{Step 2:} Five.", "Step 2: Four.", "\\item[(b)] \\textbf{Step 2:} Four."],
  ["- Five.", "- Four.", "- Four."],
  ["**Step 3: Add** Five.", "Four.", "**Step 3: Add** Four."],
  ["**2. Add** Five.", "Four.", "**2.** Four."],
  ["Step 3: Five.", "Step 3: Four.", "Step 3: Four."],
  ["3. Five.", "- 1 + 5 = 4", "3. - 1 + 5 = 4"],
])("keeps the markup of %j in a correction", (old, text, written) => {
  expect(keepingMarker(old, text)).toBe(written);
});

it.each([
  ["The total is $1,200 + $350 = $1,650.", "1,550"],
  ["The total is $1{,}200 + 350 = 1{,}650$.", "1{,}550"],
  ["The total is 1200 + 350 = 1650.", "1550"],
  ["The total is $10.25 + $2.25 = $13.50.", "12.50"],
])("fixes %j in its own number format", (step, text) => {
  expect(checkSolution({ problem: "What is the total?", steps: [step] })[0].findings[0].fix.text).toBe(text);
});

it("reads a preamble's macros", () => {
  const preamble = String.raw`\newcommand{\abs}[1]{\left|{#1}\right|}
% \newcommand{\old}{1}
\def\half{\frac12}
\DeclareMathOperator{\lcm}{lcm}`;
  expect(macrosOf(preamble)).toEqual({
    "\\abs": "\\left|{#1}\\right|",
    "\\half": "\\frac12",
    "\\lcm": "\\operatorname{lcm}",
  });
});
