import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { openDataset } from "../../../src/datasets/open";
import { solutionOf } from "../../../src/solution/parse";
import { parseSolutions } from "../../../src/solution/several";
import { leftOutOf } from "../../../src/solution/sheet/left-out";
import { misstep } from "../helpers/cli";
import { fixturePath, scratchFile } from "../helpers/files";

const PROBLEMS = [
  [
    "A box holds 6 eggs. How many are in 7 boxes?",
    "There are 6 × 7 = 42 eggs.",
    "That is 42 / 12 = 3.5 dozen.",
  ],
  ["Solve $3x + 1 = 13$.", "Subtract 1: $3x = 12$.", "So $x = 4$."],
  [
    "A coat costs 80 euros. Find its price at 25% off.",
    "The discount is 80 / 4 = 20.",
    "It costs 80 - 20 = 60.",
  ],
];
const each = (write, between = "\n\n") => PROBLEMS.map((parts, at) => write(at + 1, ...parts)).join(between);
const under = (opening) => each((n, p, a, b) => `${opening(n)}${p}\n\n${a}\n\n${b}`);
const list = (items) => `\\begin{enumerate}\n${items}\n\\end{enumerate}`;
const asked = each((n, p) => `${n}. ${p}`, "\n");

describe.each(["\n", "\r\n"])("with the line ending %j", (ending) => {
  it.each(
    Object.entries({
      "numbered paragraphs": under((n) => `${n}. `),
      bullets: each((_, p, a, b) => `- ${p}\n  - ${a}\n  - ${b}`, "\n"),
      examples: under((n) => `Example ${n}. `),
      "one line each, with no label": each((n, p, a, b) => `${n}. ${p} ${a} ${b}`, "\n"),
      "a student's header": `Student: Sam\nModel: none\n\n${under((n) => `Problem ${n}: `)}`,
      "numbers in brackets": under((n) => `(${n}) `),
      "every number 1": under(() => "1. "),
      "bold numbers": under((n) => `**${n}.** `),
      "bold numbers on their own line": under((n) => `**${n}.**\n\n`),
      "bold problems": each((n, p, a, b) => `**${n}. ${p}**\n${a}\n${b}`),
      "numbered headings": under((n) => `## ${n}. `),
      "headings that are only numbers": under((n) => `## ${n}\n\n`),
      "headings above a label": each((n, p, a, b) => `## ${n}. ${p}\n\n**Solution:** ${a}\n\n${b}`),
      "underlined headings": under((n) => `Topic ${"ABC"[n - 1]}\n-------\n\n`),
      "nested bullets": each((n, p, a, b) => `${n}. ${p}\n   - ${a}\n   - ${b}`, "\n"),
      "nested numbers": each((n, p, a, b) => `${n}. ${p}\n   1. ${a}\n   2. ${b}`, "\n"),
      "steps numbered like the problems": each((n, p, a, b) => `${n}. ${p}\n\n1. ${a}\n2. ${b}`),
      "numbered steps under bold numbers": each((n, p, a, b) => `**${n}.** ${p}\n\n1. ${a}\n2. ${b}`),
      "step markers": each((n, p, a, b) => `${n}) ${p}\nStep 1: ${a}\nStep 2: ${b}`),
      "a step straight under its problem": each((n, p, a, b) => `${n}. ${p}\n${a}\n\n${b}`),
      "one line each": each((n, p, a, b) => `${n}. ${p} Solution: ${a} ${b}`, "\n"),
      "sections of problems": under((n) => `${["## Part A\n\n", "", "## Part B\n\n"][n - 1]}${n}. `),
      "lettered numbers": under((n) => `## Problem 1${"abc"[n - 1]}\n\n`),
      "bold lettered numbers": under((n) => `**Problem 1(${"abc"[n - 1]})**\n\n`),
      "a repeated number": under((n) => `## Problem ${Math.min(n, 2)}\n\n`),
      "a question above labels": `Why does algebra matter?\n\n${under((n) => `Problem ${n}: `)}`,
      "a question above a list": `Stuck? Come to room 12.\n\n${under((n) => `${n}. `)}`,
      "instructions above a list": `Solve all 3 problems.\n\n${under((n) => `${n}. `)}`,
      "folded solutions": each(
        (n, p, a, b) =>
          `### Exercise ${n}\n\n${p}\n\n<details>\n<summary>Solution</summary>\n\n${a}\n\n${b}\n\n</details>`,
      ),
      "LaTeX items": list(each((_, p, a, b) => `\\item ${p}\n\n${a}\n\n${b}`)),
      "nested LaTeX items": list(each((_, p, a, b) => `\\item ${p}\n${list(`\\item ${a}\n\\item ${b}`)}`)),
      "LaTeX sections": under((n) => `\\section*{Problem ${n}}\n`),
      "a page each": each(
        (_, p, a, b) =>
          `\\begin{problem}\n${p}\n\\end{problem}\n\\begin{solution}\n${a}\n\n${b}\n\\end{solution}\n\\newpage`,
      ),
      "an answer key": `${asked}\n\n**Answer key**\n\n${each((n, _, a, b) => `${n}. ${a}\n   ${b}`)}`,
      "numbered solutions at the end": `${each((n, p) => `## Problem ${n}\n${p}`)}\n\n${each((n, _, a, b) => `## Solution ${n}\n${a}\n\n${b}`)}`,
      "a LaTeX answer key": `${list(each((_, p) => `\\item ${p}`))}\n\\section*{Solutions}\n${list(each((_, p, a, b) => `\\item ${a}\n\n${b}`))}`,
      "a chat in bold": each((_, p, a, b) => `**User:** ${p}\n\n**Assistant:** ${a}\n\n${b}`),
      "a chat from a browser": each((_, p, a, b) => `You said:\n${p}\nChatGPT said:\n${a}\n\n${b}`),
      "a chat in headings": each((_, p, a, b) => `## Human\n\n${p}\n\n## Claude\n\n${a}\n\n${b}`),
    }),
  )("finds each problem and its steps in %s", (_, sheet) => {
    const text = sheet.replaceAll("\n", ending);
    const solutions = parseSolutions(text);
    const ends = (words) => ({ asymmetricMatch: (step) => step.endsWith(words), toString: () => words });
    expect(solutions.map(solutionOf)).toMatchObject(
      PROBLEMS.map(([problem, ...steps]) => ({
        problem: expect.stringContaining(problem),
        steps: steps.map(ends),
      })),
    );
    expect(leftOutOf(text, solutions).filter(({ hasMaths }) => hasMaths)).toEqual([]);
  });
});

it.each([
  [
    "steps that are commands",
    "Ann has 3 bags of 4 plums. How many is that, less 2?\n\n1. Calculate 3 × 4.\n\n3 × 4 = 12\n\n2. Find 12 - 2.\n\n12 - 2 = 10",
  ],
  ["a bare response", "1. **Find the total**:\n   3 × 4 = 12\n\n2. **Calculate the rest**:\n   12 - 2 = 10"],
  [
    "numbered conditions",
    "Find x, given:\n\n1. x > 0\n2. x² = 4\n\nSolution:\n\n1. x = 2 or x = -2.\n2. So x = 2.",
  ],
  [
    "a polite question",
    "Can you tell me how many plums are in 3 bags of 4?\n\n## Find 3 × 2\n\n3 × 2 = 6\n\n## Find 6 × 2\n\n6 × 2 = 12",
  ],
])("keeps %s as one solution", (_, text) => {
  expect(parseSolutions(text)).toHaveLength(1);
});

it.each([
  ["sheet-loses-a-problem.md", [null, null, 0]],
  ["sheet-numbered.md", [null, 0, null]],
  ["sheet-with-a-question-above.md", [null, 0, null]],
  ["sheet-with-answer-key.md", [null, 0, null]],
])("scores each problem of %s on its own", async (name, errors) => {
  const path = scratchFile(name, readFileSync(fixturePath("cases", name)));
  const rows = (await misstep("score", path, "--json")).lines();
  expect(rows.map(({ first_error }) => first_error)).toEqual(errors);
});

it("says what is in no problem and no step", () => {
  const text = `# Week 1\n\nFor example, 2 + 2 = 5.\n\n${under((n) => `Problem ${n}: `)}\n\nProblem 4: What is 9 - 1?`;
  expect(leftOutOf(text, parseSolutions(text))).toMatchObject([
    { text: "For example, 2 + 2 = 5.", hasMaths: true },
    { text: "Problem 4: What is 9 - 1?", hasMaths: true },
  ]);
});

it("does not take a summary of answers for the solutions", () => {
  const text = `${under((n) => `## Problem ${n}\n\n`)}\n\n## Answers\n\n1. 42\n2. 4\n3. 60`;
  expect(solutionOf(parseSolutions(text)[0]).steps).toEqual(PROBLEMS[0].slice(1));
});

it("splits as the user chooses", () => {
  const text = "1. Eggs\n\n6 × 7 = 42\n\n2. Coats\n\n80 - 20 = 60";
  expect(parseSolutions(text)).toHaveLength(1);
  expect(parseSolutions(text, "auto", false, "numbers")).toHaveLength(2);
  expect(
    parseSolutions(
      under((n) => `${n}. `),
      "auto",
      false,
      "whole",
    ),
  ).toHaveLength(1);
});

it("gives a follow-up in a chat the turns before it", () => {
  const text =
    "User: What is 6 × 7?\n\nAssistant: 6 × 7 = 41\n\nUser: Are you sure?\n\nAssistant: No, 6 × 7 = 42.";
  expect(solutionOf(parseSolutions(text)[1])).toEqual({
    problem: "Are you sure?",
    conversation: [
      { role: "user", content: "What is 6 × 7?" },
      { role: "assistant", content: "6 × 7 = 41" },
      { role: "user", content: "Are you sure?" },
    ],
    steps: ["No, 6 × 7 = 42."],
  });
});

it("warns in the CLI of a calculation that it does not rate", async () => {
  const text = `# Week 1\n\nFor example, 2 + 2 = 5.\n\n${under((n) => `Problem ${n}: `)}`;
  const { stderr } = await misstep("score", scratchFile("week.md", text));
  expect(stderr).toContain("Not rated: 1 passage outside any solution, starting at line 3: For example");
});

it("gives a chat's rows the same turns as the editor does", async () => {
  const text = "User: What is 6 × 7?\n\nAssistant: 6 × 7 = 41\n\nUser: Sure?\n\nAssistant: No, 6 × 7 = 42.";
  const examples = [];
  for await (const row of (await openDataset(scratchFile("chat.md", text))).rows({})) examples.push(row);
  expect(examples).toMatchObject(
    parseSolutions(text)
      .map(solutionOf)
      .map(({ steps, ...asked }) => ({ example: { ...asked, attempts: [{ steps }] } })),
  );
});
