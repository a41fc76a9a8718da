import { describe, expect, it } from "vitest";
import { answersEqual, extractAnswer } from "../../../src/answers";

const PROBLEM = "What is the gap?\nA. 10 eV\nB. 20 eV\nC. 30 eV\nD. None of these";
const WORKING =
  "The level A lies 3 eV up, and B is its partner.\n\n\\[\nE = \\boxed{5 \\times 6}\n\\]\n\nThat settles the scale.\n\n";

const lines = (table: string) =>
  table
    .trim()
    .split("\n")
    .map((line) => line.trim().replaceAll("⏎", "\n").replaceAll("␣", "\u202f"));

const lettersOf = (text: string, problem: string) => {
  const answer = extractAnswer(text, problem)?.text ?? "";
  return [..."ABCD"].filter((letter) => answersEqual(answer, letter, { problem, steps: [text] })).join("");
};

describe("a choice", () => {
  const outright = lines(String.raw`
    Answer: C
    **Answer:** C
    **Answer: C**.
    **Answer:␣C – 30␣eV.**
    **Answer**⏎⏎**C. 30 eV**
    ### Answer⏎⏎(C) thirty electronvolts, as the others are too small.
    ANSWER: C
    Final Answer: $C$
    The answer is (c).
    The answer is **(C) 30 eV**.
    The answer is C because the levels are far apart.
    So the answer is option C.
    **Answer – option␣C**
    Thus the correct choice is **C**.
    Hence the correct option is⏎⏎**C. 30 eV**
    The best answer is therefore: **C**
    The most likely answer among those given is (C).
    Therefore the only statement that fits the data is **C**.
    **Correct option:** C) 30 eV
    **Correct answer: C**⏎⏎Option A is wrong, and **B** ignores the spin. **D** is not needed.
    \[⏎\boxed{\text{C}}⏎\]
    \[\boxed{\textbf{(C)}\ 30\ \text{eV}}\]
    \boxed{\text{C. 30 eV}}
    \boxed{\;\text{(C) }30\text{ eV}\;}
    \boxed{\mathbf{C}}
    \boxed{\text{Answer: C}}
    \boxed{\text{Option C}}
    \boxed{C\;(30\ \text{eV})}
    \boxed{30\ \text{eV}\quad\text{(option C)}}
    \boxed{30\ \text{eV}\;\;\text{(C)}}
    \boxed{E \approx 29.8\ \text{eV}}⏎⏎which corresponds to choice **C**.
    \[\boxed{29.8}\]⏎⏎(choice␣C).
    So the gap is about 30 eV, i.e. **option C**.
    This matches answer **C**.
    The gap is about 30 eV → option (C).
    故选：C。
    Die richtige Antwort ist C.
  `);

  it.each(outright)("is read in %j", (ending) => {
    expect(lettersOf(WORKING.replace("\\boxed", "") + ending, PROBLEM)).toBe("C");
    expect(lettersOf(WORKING.replace("\\boxed", "") + ending, "")).toBe("C");
  });

  it.each(
    lines(String.raw`
      **Answer: C**
      **Option C** is correct.
      Therefore, (C) is the best fit.
      So the gap is:⏎⏎**C. 30 eV**
      Hence **C**.
      C
      Repeated five times: CCCCC
      \boxed{30\ \text{eV}}
      故选：C。
    `),
  )("outranks a box in the working, where the problem has options: %j", (ending) => {
    expect(lettersOf(WORKING + ending, PROBLEM)).toBe("C");
  });

  it("is read from a reply's first line", () => {
    expect(
      lettersOf(`**C. 30 eV**\n\n${"The levels are far apart, and so it goes. ".repeat(20)}`, PROBLEM),
    ).toBe("C");
  });

  it.each(
    lines(String.raw`
      The answer is A square of side 3.
      Answer: A = 5
      The answer is (A) and (B).
      Option B is not correct.
      **A.** is too small, and **B.** too large.
      So the point is C, and the answer is 12.
      \boxed{A + B}
      \boxed{C_{n}}
    `),
  )("is not read in %j", (text) => expect(lettersOf(text, PROBLEM)).toBe(""));

  it("stands for its option's value", () => {
    const amc = String.raw`Find it. $\textbf{(A)}\ 4 \qquad \textbf{(B)}\ \frac{1}{2} \qquad \textbf{(C)}\ 6$`;
    const solution = { problem: amc, steps: [] };
    expect(["0.5", "4"].map((gold) => answersEqual("B", gold, solution))).toEqual([true, false]);
    expect([..."ABC"].map((gold) => answersEqual("6", gold, solution))).toEqual([false, false, true]);
  });
});

describe("an answer in another language", () => {
  it.each([
    ["Das sind 3 * 6 = 18 Eier. Die Antwort lautet 18.", "18"],
    ["Er zahlt den Rest und das ist viel. Die Antwort ist 1.250,50 €.", "1250.5"],
    ["Sie hat 9 - 2 = 7 Äpfel. Daher bleiben ihr nach 2 Tagen 7 Äpfel.", "7"],
    ["Il reste donc la moitié pour les deux. La réponse est 2,5.", "2.5"],
    ["La réponse finale est donc : 1 440 minutes.", "1440"],
    ["La respuesta es 18.", "18"],
    ["Por lo tanto, gana 18 dólares al día.", "18"],
    ["A resposta é 18.", "18"],
    ["Ответ: 276000.", "276000"],
    ["**Ответ:** $\\frac{1}{2}$", "0.5"],
    ["Jibu ni 18.", "18"],
    ["উত্তর হল ১৮।", "18"],
    ["సమాధానం 18.", "18"],
    ["คำตอบคือ 18", "18"],
    ["答えは18個です。", "18"],
    ["答えは 3万 です。", "30000"],
    ["したがって、りんごは18個です。", "18"],
    ["정답은 18입니다.", "18"],
    ["答案是：-18。", "-18"],
    ["故答案为: $2\\sqrt{3}$.", "\\sqrt{12}"],
    ["故答案为：2√3．", "\\sqrt{12}"],
    ["6 × 3 = 18。答：一共有18个苹果。", "18"],
    ["故选: A、C.", "AC"],
    ["故选 $\\mathrm{B}$ 。", "B"],
  ])("is found in %j", (text, gold) => {
    const answer = extractAnswer(text)?.text ?? "";
    expect(answersEqual(answer, gold, { problem: "", steps: [text] }), answer).toBe(true);
  });

  it("is read in its own number format only", () => {
    const german = { problem: "Wie viele sind es?", steps: ["Die Antwort ist 24.000, und das ist viel."] };
    const english = { problem: "How many are there?", steps: ["The answer is 24.000."] };
    expect(["24000", "24"].map((gold) => answersEqual("24.000", gold, german))).toEqual([true, false]);
    expect(["24000", "24"].map((gold) => answersEqual("24.000", gold, english))).toEqual([false, true]);
  });
});

describe("thinking", () => {
  const musing = "Hmm, let me see. Wait, no. Alternatively, try 5.\n\n";

  it.each([
    ["<think>Maybe \\boxed{1}.</think>2", "2"],
    ["<think>Maybe \\boxed{1}.</think>It is **2**.", "2"],
    ["<thinking>Maybe \\boxed{1}.</thinking>The answer is 2.", "2"],
    ["<think>So \\boxed{2}.</think>", undefined],
    ["<think>It all adds up.\n\n**Final Answer**\n\\boxed{2}", "2"],
    [`${musing}So the answer is 2.`, "2"],
    ["<think>So \\boxed{1}.</think>We start from 3 + 4 and", undefined],
    ["<think>So the answer is 2.", undefined],
    ["<think>That gives \\boxed{2}. Let us test it once more.", undefined],
    ["<think>Perhaps \\boxed{2}.", undefined],
    ["<|channel|>analysis<|message|>I get \\boxed{2} but the", undefined],
    [`${musing}So \\boxed{2}. But wait, if x is`, undefined],
    [`${musing}So the answer is 2. Wait, let me check that.`, undefined],
    [`${musing}So x = 2.`, undefined],
  ])("in %j gives %j", (text, expected) => expect(extractAnswer(text)?.text).toBe(expected));
});

describe("several boxes", () => {
  it.each([
    ["So $\\boxed{1}$ or $\\boxed{-2}$.", "-2, 1", true],
    ["So $\\boxed{1}$ or $\\boxed{-2}$.", "-2", false],
    ["\\(x = \\boxed{1}\\) and \\(y = \\boxed{2}\\)", "(1, 2)", true],
    ["\\(x = \\boxed{1}\\) and \\(y = \\boxed{2}\\)", "(2, 1)", false],
    ["\\[\\boxed{\\tfrac12} \\quad \\text{or} \\quad \\boxed{0.5}\\]", "1/2", true],
    ["First $\\boxed{1}$, but really $\\boxed{2}$.", "2", true],
    ["It is \\boxed{7}.\n\n**Final answer:** 8", "8", true],
    ["\\boxed{3}, \\boxed{4}", "The roots are $\\boxed{4}$ and $\\boxed{3}$.", true],
    ["The answer is 72.", "48 + 24 = 72\n#### 72", true],
  ])("in %j against %j: %s", (text, gold, isRight) => {
    expect(answersEqual(extractAnswer(text)!.text, gold)).toBe(isRight);
  });
});
