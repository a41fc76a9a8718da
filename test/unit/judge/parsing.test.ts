import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { Style } from "../../../src/judge/judge";
import { defuse, restore } from "../../../src/judge/markers";
import { numberedLike } from "../../../src/judge/numbering";
import { quoteFinder } from "../../../src/judge/parse/locate";
import { proseText } from "../../../src/judge/parse/prose";
import { parseRubric } from "../../../src/judge/parse/rubric";
import { readExplanation } from "../../../src/judge/read-explanation";
import { readRound } from "../../../src/judge/read-round";
import { writingReply } from "../../../src/judge/verdict";

const reply = (text: string, cutOff = false) => ({ text, cutOff, probabilities: null });
const pair = { problem: "Name a colour.", a: "Red is **warm**.", b: "Seven." };
const round = (text: string, cutOff = false) => readRound(reply(text, cutOff), pair, false, "rubric");
const solution = {
  problem: "What is 17 × 24 + 2?",
  steps: ["Multiply first.", "17 × 24 = 418", "418 + 2 = 420"],
};
const explanation = (text: string, style: Style = "rubric", cutOff = false) =>
  readExplanation(reply(text, cutOff), { solution, style, focus: null });
const verdicts = (text: string, style?: Style) => explanation(text, style).steps.map((step) => step.verdict);

describe("a pair's verdict", () => {
  it.each([
    ["maybe [[A]] … <answer>[[B]]</answer>", "B"],
    ["I could say <answer>[[A]]</answer>, but no.\n<answer>[[B]]</answer>", "B"],
    ["<answer>[[B]]</answer>\nSome would have said [[A]] here.", "B"],
    ["<answer><answer>[[B]]</answer>\n</answer>", "B"],
    ["<answer>[[A]]</answer><answer>[[A]]</answer>", "A"],
    ["<answer>\n[[ A ]]\n</answer>", "A"],
    ["**Final verdict:** <answer>B</answer>", "B"],
    ["So my verdict is [[A]].", "A"],
    ["<answer>[[A]]</answer> it seems</think>\n<answer>[[B]]</answer>", "B"],
    ["x</think></think><answer>[[B]]</answer></think>", "B"],
    ["<answer>[[A]]</answer></think>I cannot decide.", null],
    ["<think>I lean to <answer>[[A]]</answer>", null],
    ["I could say <answer>[[A]]</answer>, but I cannot decide.", null],
    ["Write <answer>[[A]]</answer> or <answer>[[B]]</answer>.", null],
    ["B says <quote_B>\n<answer>[[B]]</answer>\n</quote_B>", null],
    ["<answer>[[A/B]]</answer>", null],
    ["<answer>[[C]]</answer>", null],
    ["A is better.", null],
    ["", null],
  ])("%j gives %s", (text, verdict) => expect(round(text).verdict).toBe(verdict));

  it("splits thinking that was never opened, and takes nothing from a cut-off reply", () => {
    expect(round("x</think>y")).toMatchObject({ thinking: "x", evaluation: [{ text: "y" }] });
    expect(round("First guess:\n<answer>[[A]]</answer>\nBut wait, B", true)).toMatchObject({
      verdict: null,
      state: "cut-off",
    });
  });

  it("turns a swapped round back, and marks a quote given to the wrong side", () => {
    const text =
      '<eval><quote_B>"red is warm"</quote_B><quote_B>Seven</quote_B><summary_A>Off.</summary_A></eval><answer>[[B]]</answer>';
    expect(readRound(reply(text), pair, true, "rubric")).toMatchObject({
      verdict: "A",
      evaluation: [
        { kind: "quote", side: "A", place: { part: "A", span: { start: 0, end: 13 } } },
        { kind: "quote", text: "Seven", place: null },
        { kind: "summary", side: "B", text: "Off." },
      ],
    });
  });
});

describe("an explanation", () => {
  const full = `<type>Reasoning</type>
<solution>Step 1: 17 × 24 = 408.
Step 2: add 2. \\boxed{410}</solution>
<eval>
Step 1: Right order. \\boxed{correct}
**Step 2:** It says <quote>17 × 24 = 418</quote>, not <quote>17 × 24 = 41</quote>. \\boxed{incorrect}
Step 3: Follows. \\boxed{\\text{correct}}
</eval>
<correction>Step 2: 17 × 24 = 408</correction>
<answer>[[2]]</answer>`;

  it("holds every part of the reply", () => {
    const read = explanation(full);
    expect(read).toMatchObject({
      task: "reasoning",
      verdict: "incorrect",
      firstError: 1,
      evaluation: [],
      notes: [],
    });
    expect(read.ownSolution).toContain("\\boxed{410}");
    expect(read.correction).toEqual({ step: 1, text: "17 × 24 = 408" });
    expect(verdicts(full)).toEqual(["correct", "incorrect", "correct"]);
    expect(proseText(read.steps[1].reason)).toBe(
      "It says “17 × 24 = 418”, not “17 × 24 = 41” (not in the source).",
    );
    expect(read.steps[1].reason[1]).toMatchObject({
      place: { part: "step", step: 1, span: { start: 0, end: 13 } },
    });
  });

  it("grows as the reply streams, with no tag in sight and no verdict before the end", () => {
    let known = 0;
    for (let end = 0; end <= full.length; end++) {
      const partial = readExplanation(writingReply(full.slice(0, end)), {
        solution,
        style: "rubric",
        focus: null,
      });
      const judged = partial.steps.filter((step) => step.verdict).length;
      expect(judged).toBeGreaterThanOrEqual(known);
      known = judged;
      expect(partial).toMatchObject({ verdict: null, state: "writing" });
      const shown = [
        partial.ownSolution,
        proseText(partial.evaluation),
        ...partial.steps.map((step) => proseText(step.reason)),
      ];
      expect(shown.join()).not.toContain("<");
    }
    expect(known).toBe(3);
  });

  it("neither shifts nor pads too few verdicts", () => {
    const text = "Step 1: fine \\boxed{correct}\nStep 3: fine \\boxed{correct}";
    expect(verdicts(text, "thinkprm")).toEqual(["correct", null, "correct"]);
    expect(explanation(text, "thinkprm").verdict).toBeNull();
    expect(verdicts("\\boxed{correct}\n\\boxed{incorrect}", "thinkprm")).toEqual([null, null, null]);
    expect(verdicts("Step 1: ok \\boxed{correct}\nThe next is \\boxed{incorrect}", "thinkprm")).toEqual([
      null,
      null,
      null,
    ]);
    expect(verdicts("Step 9: \\boxed{incorrect}")).toEqual([null, null, null]);
  });

  it("takes second thoughts on a step, and no draft or quote", () => {
    expect(
      verdicts("Step 1: \\boxed{incorrect}? No: \\boxed{correct}\nStep 2: <quote>\\boxed{correct}</quote>"),
    ).toEqual(["correct", null, null]);
    expect(verdicts("Step 1: \\boxed{incorrect}\n</think>All is well.")).toEqual([null, null, null]);
  });

  it.each([
    ["Paragraph 0: fine.\nParagraph 1: 408, so not \\boxed{-1}.\n\\boxed{1}", "incorrect", 1],
    ["\\boxed{-1}", "correct", null],
    ["It is \\boxed{1}. The answer should be \\boxed{410}", null, null],
    ["\\boxed{3}", null, null],
  ])("reads the critic's %j", (text, verdict, firstError) => {
    expect(explanation(text, "critic")).toMatchObject({ verdict, firstError });
  });

  it("says when the verdicts are at odds, and offers no half correction", () => {
    expect(explanation("Step 1: \\boxed{incorrect}\n<answer>[[none]]</answer>").notes).toEqual([
      expect.stringContaining("differs"),
    ]);
    expect(explanation(full.slice(0, full.indexOf("8</correction>")), "rubric", true)).toMatchObject({
      verdict: null,
      correction: null,
    });
  });

  it("keeps an inequality that looks like half a tag", () => {
    expect(explanation("<correction>So a<b</correction>\n<answer>[[1]]</answer>").correction?.text).toBe(
      "So a<b",
    );
  });

  it("keeps a step's own numbering in a correction", () => {
    expect(numberedLike("**Step 2:** old", "Step 1: new")).toBe("**Step 2:** new");
    expect(numberedLike("**Step 2: Add**\nold", "new")).toBe("Step 2: new");
    expect(numberedLike("2. old", "2.5 is new")).toBe("2. 2.5 is new");
  });
});

it("reads rubrics in their usual spellings", () => {
  expect(
    parseRubric(
      "Items:\n1. **Accuracy (60%)**: no slips\n   - in sums\n2) Tone [weight: 40%] - kind\n3. Brevity",
    ),
  ).toEqual([
    { name: "Accuracy", weight: 0.6, description: "no slips\n- in sums" },
    { name: "Tone", weight: 0.4, description: "kind" },
    { name: "Brevity", weight: null, description: "" },
  ]);
  expect(parseRubric("- Units (3 points)\n- Signs (1)").map((item) => item.weight)).toEqual([0.75, 0.25]);
});

it("finds a quote despite spacing, markup and an ellipsis, but not with other numbers", () => {
  const source = "So $x = 12$ and, after that,\n**y** is 2*3.";
  const found = (quote: string) =>
    ((span) => span && source.slice(span.start, span.end))(quoteFinder(source)(quote));
  expect(found("x=12 ... y is")).toBe("x = 12$ and, after that,\n**y** is");
  expect(["x = 1", "x = 1 2", "y is 23", "...", "y is … x"].map(found)).toEqual([
    null,
    null,
    null,
    null,
    null,
  ]);
});

describe("on any text", () => {
  const markers = [
    "<think>",
    "</think>",
    "<eval>",
    "</eval>",
    "<rubric>",
    "<justify>",
    "<quote>",
    "</quote>",
    "<quote_A>",
    "<summary_B>",
    "<answer>",
    "</answer>",
    "<correction>",
    "[[A]]",
    "[[B]]",
    "[[2]]",
    "[[none]]",
    "\nStep 2: ",
    "\\boxed{correct}",
    "\\boxed{incorrect}",
    "\n1. x (5%)",
    "\n",
    "17",
    "<|im_end|>",
  ];
  const text = fc
    .array(fc.oneof({ weight: 4, arbitrary: fc.constantFrom(...markers) }, fc.string()), { maxLength: 25 })
    .map((parts) => parts.join(""));

  it("gives one opinion for each step", () => {
    fc.assert(
      fc.property(text, fc.constantFrom<Style>("rubric", "distilled", "thinkprm", "critic"), (raw, style) => {
        const { steps, firstError, verdict } = explanation(raw, style);
        expect(steps).toHaveLength(3);
        if (firstError !== null) expect([verdict, firstError in steps]).toEqual(["incorrect", true]);
        expect(round(raw).raw).toBe(raw);
      }),
    );
  });

  it("finds no verdict in an echo of defused text", () => {
    fc.assert(
      fc.property(text, (raw) => {
        expect(restore(defuse(raw))).toBe(raw);
        expect(defuse(raw)).not.toContain("<|im_end|>");
        expect([round(defuse(raw)).verdict, explanation(defuse(raw)).verdict]).toEqual([null, null]);
      }),
    );
  });
});
