import { describe, expect, it } from "vitest";
import { parseSolution, problemOf, solutionOf } from "../../../src/solution/parse";

const problem = "What is 17 × 24?";
const [first, second] = ["17 × 20 = 340 and 17 × 4 = 68.", "340 + 68 = 408, so the answer is 408."];

describe("parseSolution", () => {
  it.each([
    ["headings", `# Homework\n\n## Problem\n\n${problem}\n\n## Solution\n\n${first}\n\n${second}\n`],
    ["bold labels", `**Problem:** ${problem}\n\n**Solution:** ${first}\n\n${second}`],
    ["Q and A", `Q: ${problem}\nA: ${first}\n${second}`],
    ["speakers", `User: ${problem}\nAssistant: ${first}\n${second}`],
    [
      "ChatML",
      `<|im_start|>user\n${problem}<|im_end|>\n<|im_start|>assistant\n${first}\n\n${second}<|im_end|>`,
    ],
    ["no labels", `${problem}\n\n${first}\n\n${second}`],
    ["front matter", `---\ntitle: x\n---\nProblem 3. ${problem}\n\n${first}\n\n${second}`],
    ["a trace", `${problem}\n<think>\n${first}\n</think>\n${second}`],
    [
      "LaTeX",
      `\\documentclass{article}\n\\begin{document}\n\\begin{problem}\n${problem}\n\\end{problem}\n\\begin{solution}\n${first}\n\n% check\n${second}\n\\end{solution}\n\\end{document}`,
    ],
    ["LaTeX sections", `\\section*{Problem}\n${problem}\n\\section*{Solution}\n${first}\n\n${second}`],
  ])("reads a solution with %s", (_, text) => {
    const parsed = parseSolution(text);
    expect(solutionOf(parsed)).toEqual({ problem, steps: [first, second] });
    expect(text.slice(parsed.answer.start, parsed.answer.end)).toBe("408");
    expect(parsed.isPlainlySolution).toBe(true);
  });

  it("takes bare algebra for a solution, and notes with one sum in them for none", () => {
    expect(parseSolution("Solve 2x + 1 = 7\n2x = 6\nx = 3").isPlainlySolution).toBe(true);
    const notes = "What do we need?\n\n1. Budget: 3 × 200 = 600\n2. A room\n3. Catering";
    expect(parseSolution(notes).isPlainlySolution).toBe(false);
  });

  it("ends the problem at the first marker or list item, and keeps the answer with the last step", () => {
    for (const [a, b] of [
      ["Step 1: ", "Step 2: "],
      ["1. ", "2. "],
    ]) {
      const parsed = parseSolution(
        `Problem: ${problem}\n\nGive a number.\n\n${a}${first}\n${b}${second}\n\nAnswer: 408`,
      );
      expect(solutionOf(parsed)).toEqual({
        problem: `${problem}\n\nGive a number.`,
        steps: [a + first, `${b}${second}\n\nAnswer: 408`],
      });
    }
  });

  it("gives a model's introduction to the first step, not to the problem", () => {
    const parsed = parseSolution(`${problem}\n\nLet's work it out:\n\n1. ${first}\n2. ${second}`);
    expect(solutionOf(parsed)).toEqual({
      problem,
      steps: [`Let's work it out:\n\n1. ${first}`, `2. ${second}`],
    });
  });

  it("takes a file with no solution for a problem, whole", () => {
    expect(problemOf("# Problem\n\nTom has 3 pens.\n\nHow many is twice that?\n")).toBe(
      "Tom has 3 pens.\n\nHow many is twice that?",
    );
    expect([problemOf(problem), problemOf(`${problem}\n\n${first}\n\n${second}`)]).toEqual([
      problem,
      problem,
    ]);
  });

  it("has no problem where the text opens with work", () => {
    expect(solutionOf(parseSolution("2 + 2 = 4\n4 + 1 = 5"))).toEqual({
      problem: "",
      steps: ["2 + 2 = 4", "4 + 1 = 5"],
    });
    expect(parseSolution("Step 1: a\nStep 2: b").steps).toHaveLength(2);
  });

  it.each([
    "# Tool\n\nWhy use it?\n\n## Install\n\n1. Run `npm i`\n2. Set `x = 1`\n",
    "# Tool\n\n## Problem\n\nBuilds are slow.\n\n## Solution\n\nStep 1: Install it.\nStep 2: Run it with\n```\nn=2*3 make\n```",
    "Dear Sam,\n\nhow are you?\n\nBest, Kim",
    "",
  ])("does not take other writing for a solution", (text) => {
    expect(parseSolution(text).isPlainlySolution).toBe(false);
  });
});
