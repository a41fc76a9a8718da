import { describe, expect, it } from "vitest";
import { extractAnswer } from "../../../src/answers";

const tex = String.raw;

describe("extractAnswer", () => {
  it.each([
    [tex`First $\boxed{1}$, but really $\boxed{\frac{1}{2}}$.`, tex`\frac{1}{2}`],
    [tex`\boxed{\{1, 2\}}`, tex`\{1, 2\}`],
    [tex`So \boxed 5`, "5"],
    [tex`\boxed{7} and then an unfinished \boxed{8`, "7"],
    ["48 + 24 = 72\n#### 72", "72"],
    ["#### 1,200\n", "1,200"],
    ["<answer> 42 </answer>", "42"],
    ["The answer is 3.5.", "3.5"],
    ["The answer is 42.<|im_end|>\n<|endoftext|>", "42"],
    ["#### 72</s>", "72"],
    ["So when x = 2, y = 7.", "7"],
    ["So x = 2 or x = -3.", "x = 2 or x = -3"],
    ["Thus $x = 5$ and $y = 2$.", "$x = 5$ and $y = 2$"],
    ["The answer is: **12**", "12"],
    ["**Final Answer:** $x^2 + 1$", "x^2 + 1"],
    ["**The answer is 9**", "9"],
    ["The final answer is $18. I hope it is correct.", "$18"],
    ["So the answer is (B) because it floats.", "(B)"],
    ["The answer is that she has 15 apples left over.", "15"],
    ["That is all.\n\n# Answer\n\n40,000", "40,000"],
    [tex`<think>Maybe \boxed{1}.</think>The answer is 2.`, "2"],
    ["Therefore, Ann will be 21 years old in 3 years.", "21"],
    ["So, Freda used **12 tomatoes** to make 32 ounces.", "12"],
    ["21 / 7 = 3\n\nTherefore, a 42 kg bag lasts for 3 weeks.", "3"],
    ["x = 6\n\nThat checks out. Sam is 6 years old.", "6"],
    ["Thus, the solution is:\n\\[\n(5, \\infty).\n\\]", tex`(5, \infty)`],
  ])("finds it in %j", (text, expected) => {
    expect(extractAnswer(text)?.text).toBe(expected);
  });

  it.each([
    "",
    "There are 3 cases to try.",
    "Done.\n#### Step 3",
    "That answer is wrong.",
    tex`\boxed{}`,
    "So we get 3 + 4 and then",
  ])("finds none in %j", (text) => expect(extractAnswer(text)).toBeNull());
});

it.each([
  ['```json\n{"reasoning": "84 - 25", "answer": "59"}\n```', "59"],
  ['{"final_answer": 59, "confidence": 0.9}', "59"],
  ['We send {"answer": "3"} and then count again until we are sure', undefined],
  ["<final_answer>59</final_answer>", "59"],
  ["It is <|begin_of_box|>59<|end_of_box|>.", "59"],
  ["<SOLUTION>59</SOLUTION>", "59"],
  ["<solution>\n84 - 25 = 59. The answer is 59.\n</solution>", "59"],
  ["**59**", "59"],
  ["1.", undefined],
  ["Svaret är 59.", "59"],
  ["Η απάντηση είναι 59.", "59"],
  ["התשובה היא 59.", "59"],
])("finds in %j the answer %s", (text, answer) => {
  expect(extractAnswer(text)?.text).toBe(answer);
});
