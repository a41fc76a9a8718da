import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { splitSteps } from "../../../src/solution/split";
import { SPLIT_MODES } from "../../../src/solution/types";
import { findUnbreakable } from "../../../src/solution/unbreakable";

const texts = (text, mode?) => splitSteps(text, mode).map((step) => step.text);
const formulas = (text) => findUnbreakable(text).map(({ start, end }) => text.slice(start, end));

describe("splitSteps", () => {
  it.each([
    ["markers", ["Step 1: Add.\nIt is 4.", "Step 2: Double.\n\nIt is 8."], "\n"],
    ["bold markers", ["**Step 1.** Add.", "**Step 2.** Double."], "\n"],
    ["markers as headings", ["## Step 1: Add\n\nIt is 4.", "## Step 2: Double\n\nIt is 8."], "\n\n"],
    ["markers on one line", ["Step 1: Add 2 and 2.", "Step 2: Double it."], " "],
    ["a numbered list", ["1. Add:\n   1. two\n   2. two", "2. Double."], "\n"],
    ["a list of ones", ["1. Add.", "1. Double.", "1. Halve."], "\n"],
    ["headings", ["## Set-up\n\nLet x be 2.\n\nLet y be 3.", "## Sum\n\nIt is 5."], "\n\n"],
    ["paragraphs", ["First add.\nThat is 4.", "Then double."], "\n\n"],
    ["a formula under its introduction", ["We get\n\n$$x = 1$$", "So it is odd."], "\n\n"],
    ["one formula per paragraph", ["$$2x = 4$$", "$$x = 2$$"], "\n\n"],
    ["lines", ["2 + 2 = 4", "4 * 2 = 8\n#### 8"], "\n"],
    ["lines with CRLF", ["2 + 2 = 4", "4 * 2 = 8"], "\r\n"],
    ["sentences", ["Mr. Li has 2.5 kg.", "He eats $a. B$ of it.", "None is left."], " "],
    ["display mathematics", ["So\n\\[\na = 1\n\nStep 9: b\n\\]", "Done."], "\n\n"],
    ["an align block", ["\\begin{align*}\na &= 1 \\\\[2pt]\n\nb &= 2\n\\end{align*}", "Done."], "\n\n"],
    ["a code block", ["Step 1: Run\n```py\nStep 2: x\n\n1. y\n```", "Step 2: Read it."], "\n"],
    ["prices", ["It costs $5.", "Two cost $10."], "\n"],
  ])("finds steps written as %s", (_, steps, gap) => {
    expect(texts(steps.join(gap))).toEqual(steps);
  });

  it("keeps an introduction with step 1, so that numbers on screen match the text's", () => {
    expect(texts("Let us see.\n\nStep 1: a\nStep 2: b")).toEqual(["Let us see.\n\nStep 1: a", "Step 2: b"]);
  });

  it("does not take a mention of a step for a marker", () => {
    expect(texts("Step 1: a\nStep 1 gave us a.\nStep 2: b")).toHaveLength(2);
  });

  it.each(["<think>\nHm.\n\nWait.\n</think>", "Hm.\n\nWait.\n</think>"])(
    "splits a trace and its answer apart",
    (trace) => {
      expect(texts(`${trace}\n1. One\n2. Two`)).toEqual(["Hm.", "Wait.", "1. One", "2. Two"]);
    },
  );

  it("keeps a long trace in paragraphs although it holds a short list", () => {
    const paragraphs = Array.from({ length: 12 }, (_, at) => `Thought ${at}.`);
    expect(texts([...paragraphs, "1. a\n2. b", ...paragraphs].join("\n\n"))).toHaveLength(25);
  });

  it("lets a mode override the guess", () => {
    expect(texts("Step 1: a\nb\nStep 2: c", "lines")).toEqual(["Step 1: a", "b", "Step 2: c"]);
  });

  it("gives ordered, exact passages that cut no formula and drop no word", () => {
    const pieces = [
      "Step 1: ",
      "Step 2: ",
      "1. ",
      "2. ",
      "# ",
      "\n",
      "\n\n",
      "\r\n",
      "$",
      "$$",
      "\\[",
      "\\]",
      "```",
      "word",
      ". ",
      "A",
      "<think>",
      "</think>",
      ":",
      " ",
    ];
    const text = fc
      .array(fc.constantFrom(...pieces), { maxLength: 60, size: "max" })
      .map((parts) => parts.join(""));
    fc.assert(
      fc.property(text, fc.constantFrom(...SPLIT_MODES), (source, mode) => {
        const steps = splitSteps(source, mode);
        const cuts = steps.flatMap(({ start, end }) => [start, end]);
        expect(cuts).toEqual(cuts.toSorted((a, b) => a - b));
        for (const step of steps) expect(step.text).toBe(source.slice(step.start, step.end));
        for (const { start, end } of findUnbreakable(source))
          expect(cuts.filter((cut) => cut > start && cut < end)).toEqual([]);
        expect(
          steps
            .map((step) => step.text)
            .join("|")
            .split("word").length,
        ).toBe(source.split("word").length);
      }),
    );
  });

  it.each(["\\[", "$ ", "`", "\\begin{align}", " ", "Step 1: ", "*", "a. "])(
    "finishes on a flood of %j",
    (piece) => {
      expect(splitSteps(`a${piece.repeat(60_000)}b`).at(-1).text).toMatch(/b$/);
    },
  );
});

it("tells prices from formulas", () => {
  expect(formulas("$5 and $7, so \\(x=12\\)")).toEqual(["\\(x=12\\)"]);
  expect(formulas("It is $\\$1.24$ or $2x$, not \\$3 or $<<1+1=2>>2")).toEqual(["$\\$1.24$", "$2x$"]);
});

it.each([
  ["一共有 54 个。卖掉 4 个！还剩多少？他说：“50 个。”答案是 50。", 5],
  ["りんごは3個です。みかんは $2。5$ 個です．答えは5です。", 3],
])("splits %s at its own full stops", (text, steps) => {
  expect(splitSteps(text)).toHaveLength(steps);
  expect(
    splitSteps(text)
      .map((step) => step.text)
      .join(""),
  ).toBe(text);
});
