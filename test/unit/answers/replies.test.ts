import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { grade } from "../../../src/answers";
import { correctnessOf } from "../../../src/samples/correctness";
import { outlineOf } from "../../../src/trace/outline";
import { fixturePath } from "../helpers/files";

const PROBLEM = "Tom has 6 boxes of 7 pens. How many pens does he have?";
const tex = String.raw;
const outline = (text: string) => outlineOf({ problem: PROBLEM, steps: text.split("\n\n") }, { text });

describe("a reply", () => {
  it.each([
    "6 * 7 = 42",
    "6 * 7 = 42.",
    tex`We multiply: $6 \times 7 = 42$.`,
    "The product of 6 and 7 is 42.",
    "Multiply them. 6 * 7 equals 42. I hope this helps!",
    "Tom has 42 pens.",
    "Tom owns forty-two pens altogether.",
    "He has 6 * 7 = <<6*7=42>>42 pens\nA: 42",
    "So, 42 pens is the answer.",
    "The answer is 42.\n\nQuestion: Ann has 3 bags of 5 pears. How many?\nThe answer is 15.",
    "#### 42<|endoftext|>What is 3 * 5?\n#### 15",
    `Question: ${PROBLEM}\nThe answer is 42.\n\nQuestion: What is 3 * 5?\nThe answer is 15.`,
    "Q: How many boxes?\nThe answer is 6.\nQ: How many pens?\nThe answer is 42.",
    "\x1b[32mThe answer is \x1b[1m42\x1b[0m.\x1b[0m",
    "The answer is 42.\0",
    'The answer is "42".',
    "<div><p>Multiply.</p><p>The answer is <b>42</b>.</p></div>",
    '{"answer": 42, "reasoning": "First \\\\boxed{41}, then I saw it."}',
    tex`{"reasoning": "Halve 84.", "answer": "\frac{84}{2}"}`,
    '{"solution": "Multiply.\\nSo he has $\\\\boxed{42}$ pens."}',
    "# Answer\n\n\\frac{\\sqrt{7056}}{\\sqrt{4}}",
    tex`\boxed{41}. Checking again, 6 * 7 is one more than that, so \boxed{42}.`,
    "\\boxed{42}\n\\boxed{42.0}",
    tex`\boxed{42} pens, or 3.5 dozen.`,
    "<think>Maybe 41.</think>He has 42 pens.",
  ])("%j is correct, and finished", (reply) => {
    expect(grade(reply, "42", PROBLEM)).toMatchObject({ correct: true });
    expect(outline(reply).truncated).toBe(false);
  });

  it.each([
    "6 * 7 = 42. Therefore, 6",
    "First 6 * 7 = 42. Then 42 *",
    "So 6 * 7 is equal to ",
    "Let us solve 2x + 6 = 42.",
    "Suppose the total is 42.",
    tex`Then \(x = 42`,
  ])("%j has no answer", (reply) =>
    expect(grade(reply, "42", PROBLEM)).toMatchObject({ answer: null, correct: null }),
  );

  it("is not correct if it says one sentence again with another value", () => {
    expect(grade("So he has 41 pens. So he has 42 pens.", "42", PROBLEM).correct).not.toBe(true);
  });

  it("is truncated if it stops at a sign", () => expect(outline("So 42 *").truncated).toBe(true));

  it.each([
    "The answer is 41. The answer is 42.",
    "The answer is 41 or 42.",
    "The answer is either 42 or 43.",
    "So he has 40, 41, 42 pens.",
    "Therefore, he has 40 to 42 pens.",
    "Therefore, he has 40-42 pens.",
    "Therefore, x > 42.",
    "It is not true that the answer is 42.",
    tex`I don't think the answer is \boxed{42}.`,
    tex`\boxed{42}?`,
    tex`1. \boxed{41} 2. \boxed{42}`,
    "The answer is 42 (or 43).",
    "The answer is 42, but it could be 43.",
    "The answer is probably 42.",
    "Therefore, he has 42 pens or 43 pens.",
    "Therefore, he has more than 42 pens.",
    "Therefore, he has 42 or more pens.",
    "<answer>41</answer><answer>42</answer>",
    "The answer is \\boxed{41}.\n\nThe answer is \\boxed{42}.",
    "\\[\\boxed{41}\\]\n\n\\[\\boxed{42}\\]",
    tex`It may be \boxed{42}.`,
    tex`\boxed{42} is wrong.`,
    tex`\boxed{41} ` + tex`\boxed{42} `.repeat(500),
  ])("%j is wrong, whatever the file says", (reply) => {
    const solution = { problem: PROBLEM, steps: [reply] };
    const evidence = { ...outline(reply), solution, gold: "42", verdict: true };
    expect(correctnessOf(evidence)).toEqual({ correct: false, source: "gold" });
  });

  it("may echo a bound or a denial that the problem asks in", () => {
    expect(grade("So they need at least 5 buses.", "5", "How many buses do they need?").correct).toBe(true);
    expect(grade("So she did not eat 5 pears.", "5", "How many pears did she not eat?").correct).toBe(true);
  });

  const mustNot = readFileSync(fixturePath("cases/must-not-be-correct.jsonl"), "utf8").trim().split("\n");
  it.each(mustNot.map((line) => JSON.parse(line)))(
    "$id is not correct",
    ({ id, response, answer, problem }) => {
      const { correct } = grade(response, answer, problem);
      expect(id.startsWith("think") ? correct === true : correct).toBe(false);
    },
  );

  it("proposes an answer that it names after the value", () => {
    const { trace } = outline(
      "<think>It takes a while.\n\nSo, 204 minutes is the answer.\n\nBut wait, if it",
    );
    expect(trace!.answers).toEqual([{ step: 1, answer: "204" }]);
  });
});
