import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { solutionOf } from "../../../src/solution/parse";
import { parseSelection } from "../../../src/solution/selection";
import { parseSolutions } from "../../../src/solution/several";
import { misstep } from "../helpers/cli";
import { scratchFile } from "../helpers/files";
import { exportOldLabels } from "../helpers/old-labels";

const FIRST = { problem: "What is 2 + 3?", steps: ["We add them.", "2 + 3 = 5"] };
const SECOND = { problem: "What is 4 × 6?", steps: ["We multiply them.", "4 × 6 = 25"] };
const both = (write, between = "\n\n") =>
  [FIRST, SECOND].map(({ problem, steps }, at) => write(at + 1, problem, steps.join("\n\n"))).join(between);

describe("a file with several problems", () => {
  it.each([
    [
      "headings",
      `# Homework\n\nSolve each of these.\n\n${both((n, p, s) => `## Problem ${n}\n${p}\n\n**Solution.** ${s}`)}`,
    ],
    ["headings with titles", both((n, p, s) => `### Exercise ${n}: Sums (5 points)\n\n${p}\n\n${s}`)],
    [
      "a heading above each label",
      both((n, p, s) => `## Problem ${n}\n\n**Problem:** ${p}\n\n**Solution:** ${s}`),
    ],
    ["parts", both((n, p, s) => `# Part ${n}\n\nProblem ${n}. ${p}\n\nSolution. ${s}`)],
    ["labels", both((_, p, s) => `Question: ${p}\nAnswer: ${s}`)],
    ["Q and A", both((n, p, s) => `Q${n}: ${p}\nA: ${s}`)],
    ["a numbered list", both((n, p, s) => `${n}. ${p}\n\nSolution: ${s}`)],
    ["headings of any kind", both((n, p, s) => `## ${"AB"[n - 1]} little sum\n\n${p}\n\n${s}`)],
    ["headings that ask", both((n, p, s) => `## ${n}. ${p}\n\n${s}`)],
    ["rules", both((_, p, s) => `${p}\n\n${s}`, "\n\n---\n\n")],
    [
      "LaTeX",
      `\\begin{document}\n${both((_, p, s) => `\\begin{problem}\n${p}\n\\end{problem}\n\\begin{solution}\n${s}\n\\end{solution}`)}\n\\end{document}`,
    ],
    ["numbered questions", both((n, p, s) => `${n}. ${p}\n\n${s}`)],
    ["Russian labels", both((n, p, s) => `Задача ${n}. ${p}\n\n${s}`)],
    ["Chinese labels", both((n, p, s) => `第${n}题：${p}\n\n${s}`)],
    [
      "an exam's questions",
      `\\begin{questions}\n${both((_, p, s) => `\\question[2] ${p}\n\\begin{solution}\n${s}\n\\end{solution}`)}\n\\end{questions}`,
    ],
    [
      "LaTeX's items",
      `\\begin{enumerate}\n${both((_, p, s) => `\\item ${p}\n\n\\textbf{Solution.} ${s}`)}\n\\end{enumerate}`,
    ],
    [
      "an unsolved one between",
      both((n, p, s) => `Problem ${n * 2}: ${p}\n\n${s}`, "\n\nProblem 3: What is 9 - 1?\n\n"),
    ],
  ])("is cut at %s", (_, text) => {
    const solutions = parseSolutions(text);
    expect(solutions.map(solutionOf)).toMatchObject(
      [FIRST, SECOND].map(({ problem, steps }) => ({ problem: expect.stringContaining(problem), steps })),
    );
    for (const step of solutions.flatMap(({ steps }) => steps))
      expect(text.slice(step.start, step.end)).toBe(step.text);
  });

  it.each([
    [
      "asks itself questions",
      "How old is Ann?\n\nQuestion 1: How old is Bo?\n2 + 3 = 5\n\nQuestion 2: And Ann?\n5 + 1 = 6",
    ],
    ["repeats its problem", "Problem: What is 2 + 3?\n\nSolution:\nProblem: add 2 and 3.\n\n2 + 3 = 5"],
    [
      "restates it while thinking",
      "Problem: What is 2 + 3?\n\n<think>\nHm.\n\nProblem: add 2 and 3.\n\n2 + 3 = 5\n</think>\n\nIt is 5.",
    ],
    ["has two solutions", "Problem: What is 2 + 3?\n\n## Solution 1\n2 + 3 = 5\n\n## Solution 2\n3 + 2 = 5"],
    [
      "gives examples",
      "Count the pairs.\n\nExample 1:\n\nInput: 2\n\nOutput: 1\n\nExample 2:\n\nInput: 3\n\nOutput: 3\n\nSo n = 3 - 1.",
    ],
    [
      "has cases",
      "Find all x with |x| = 2.\n\n## Case 1\nIs x positive?\n\nThen x = 2.\n\n## Case 2\nIs x negative?\n\nThen x = -2.",
    ],
    ["numbers its steps", "What is 2 + 3?\n\n1. Take 2.\n2. Add 3: 2 + 3 = 5\n\nAnswer: 5"],
    [
      "numbers its own questions",
      "How old is Ann?\n\n1. How old is Bo?\n2 + 3 = 5\n\n2. And Ann?\n5 + 1 = 6",
    ],
    ["names its task twice", "Task: Solve the sum below.\n\nTask: What is 2 + 3?\n\n2 + 3 = 5"],
    ["rules off its steps", "What is 2 + 3?\n\n---\n\nWhat do we have? 2 and 3.\n\n---\n\n2 + 3 = 5"],
  ])("is not one that %s", (_, text) => {
    expect(parseSolutions(text)).toHaveLength(1);
  });

  it("gives the CLI a row for each, so that one's slip marks no other", async () => {
    const path = scratchFile(
      "homework.md",
      readFileSync(new URL("../../fixtures/cases/homework.md", import.meta.url)),
    );
    const lines = (await misstep("score", path, "--json")).lines();
    expect(lines.map(({ row, first_error }) => [row, first_error])).toEqual([
      [0, null],
      [1, 1],
      [2, null],
    ]);
    expect((await misstep("score", path)).stdout).toMatch(
      /At line 4: A train[^]*At line 11: A shirt[^]*✗[^]*At line 18: Solve/,
    );
  });
});

it("reads a notebook's Markdown cells, with a problem in the cell above", async () => {
  const cells = [
    ["markdown", "# Lesson\n\nSome words."],
    ["markdown", `${FIRST.problem}\n\nSolution: ${FIRST.steps.join("\n\n")}`],
    ["markdown", SECOND.problem],
    ["code", "x = 1 + 1"],
    ["markdown", SECOND.steps.join("\n\n")],
  ].map(([cell_type, text]) => ({ cell_type, source: text.split(/(?<=\n)/) }));
  const { stdout, lines } = await misstep(
    "score",
    scratchFile("a.ipynb", JSON.stringify({ cells })),
    "--json",
  );
  expect(
    lines().map(({ steps }) => steps.map(({ text }) => text)),
    stdout,
  ).toEqual([FIRST.steps, SECOND.steps]);
});

it.each([
  ["prose", "Notes.\n\n", "What is 4 × 6?\n\nWe multiply them.\n\n4 × 6 = 25"],
  ["steps below their problem", "Notes.\n\nWhat is 4 × 6?\n\n", "We multiply them.\n\n4 × 6 = 25"],
  [
    "a comment",
    "def f():\n    ",
    "# What is 4 × 6?\n    #\n    # We multiply them.\n    #\n    # 4 × 6 = 25",
  ],
  ["a JSON string", '{"problem": "What is 4 × 6?", "response": "', "We multiply them.\\n\\n4 × 6 = 25"],
])("reads a selection of %s, with each step at its place in the file", (_, above, selected) => {
  const [parsed] = parseSelection(selected, above.length, above, "auto");
  expect(solutionOf(parsed)).toEqual(SECOND);
  expect(parsed.steps.map(({ start, end }) => (above + selected).slice(start, end))).toEqual(SECOND.steps);
});

it("still exports the first release's labels on a sheet that is now cut within its lines", async () => {
  const [problem, ...steps] = [
    "第1题：12 - 5 是多少？\n解：12 - 5 = 7。",
    "第2题：3 × 8 是多少？",
    "解：3 × 8 = 26。答：26。",
  ];
  const path = scratchFile("sheet.md", `${problem}\n\n${steps.join("\n")}`);
  const exported = await exportOldLabels(path, { problem, steps, labels: [1, -1], place: "document" });
  expect(exported).toMatchObject({
    completions: steps,
    labels: [true, false],
  });
});
