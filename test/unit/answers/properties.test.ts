import fc from "fast-check";
import { expect, it } from "vitest";
import { answersEqual, byAnswer, grade } from "../../../src/answers";

const tex = String.raw;
const whole = fc.integer({ min: 2, max: 40 });
/** Gold answers of many forms. Two that differ in their text differ in their value. */
const gold = fc.oneof(
  whole.map(String),
  whole.map((n) => tex`\frac{1}{${n}}`),
  whole.map((n) => tex`${n}\sqrt{2}`),
  whole.map((n) => `x^2+${n}`),
  whole.map((n) => `(1,${n})`),
  whole.map((n) => `[0,${n})`),
  whole.map((n) => `x+y=${n}`),
  fc.constantFrom("A", "B", "yes", "no"),
);
const PIECES =
  tex`0 1 2 7 42 0.5 10^{20} 10^{-99} 9^{9^9} x y n k i e f( \pi \infty = < \le \ne \approx + - * / ^ ! : _ | ( ) [ ] { } \{ \} , ; \pm \frac \sqrt \binom \sin \tan \arccos \log \exp \lfloor \rfloor \sum_{k=1}^ \cup \setminus \in \mathbb{R} \text{ \begin{pmatrix} \end{pmatrix} \\ & or and is cm ² ① constructor __proto__`.split(
    " ",
  );
const MARKUP =
  tex`\boxed{ #### Answer: <answer> </answer> <think> </think> $ ** \( \) (A) not maybe So Q: "answer": " . <b> </b>`.split(
    " ",
  );
const soupOf = (pieces: string[], maxLength: number) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: "max" }).map((parts) => parts.join(" "));
const { formula } = fc.letrec<{ formula: string }>((tie) => ({
  formula: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...tex`0 1 2 7 x n i \pi \sqrt2 10^{20} 10^{-70} 9^{999} \infty`.split(" ")),
    fc
      .tuple(tie("formula"), fc.constantFrom(...tex`+ - * / ^ , = < : \pm`.split(" ")), tie("formula"))
      .map(([a, sign, b]) => `{${a}} ${sign} {${b}}`),
    fc
      .tuple(fc.constantFrom(...tex`\sin \tan \ln \sqrt \exp \arctan \arccos`.split(" ")), tie("formula"))
      .map(([name, a]) => `${name}(${a})`),
    tie("formula").map((a) => `(${a}) - (${a})`),
  ),
}));
const answer = fc.oneof(gold, formula, soupOf(PIECES, 8));
const reply = fc.oneof(
  answer.map((text) => tex`\boxed{${text}}`),
  fc
    .array(fc.oneof(gold, fc.constantFrom(...MARKUP, "}", "\n", "or", "The answer is")), { maxLength: 12 })
    .map((parts) => parts.join(" ")),
);

it("calls no text correct for two unequal gold answers", () => {
  const golds = fc.sample(gold, { numRuns: 60, seed: 1 });
  fc.assert(
    fc.property(reply, (text) => {
      expect(new Set(golds.filter((each) => grade(text, each).correct)).size).toBeLessThan(2);
    }),
  );
});

it("finds two answers equal in either order, or in neither", () => {
  const solution = { problem: "", steps: [] };
  fc.assert(
    fc.property(answer, answer, (a, b) => {
      expect(answersEqual(a, b, solution)).toBe(answersEqual(b, a, solution));
    }),
  );
});

const REWRITINGS: ((text: string) => string)[] = [
  (text) => tex`The answer is $\boxed{ ${text} }$.`,
  (text) => tex`\boxed{${text.replace("\\frac", "\\dfrac").replace(/[+,=]/, " $& ")}}`,
  (text) => tex`\boxed{${text.replace(/[([]/, "\\left$&").replace(")", "\\right)")}}`,
  (text) => `\x1b[1m\\boxed{${text}}\x1b[0m<|im_end|>`,
  (text) => `<p>We think it over.</p><p>\\boxed{${text}}</p>`,
  (text) => `<think>It may be \\boxed{3}.</think>\r\n\\boxed{${text}}\r\n`,
  (text) => `<answer>${text}</answer>`,
  (text) => JSON.stringify({ reasoning: "It is 3 + 4.", answer: text }),
  (text) => `\\boxed{${text}}\n\nQuestion: What is 1 + 2?\n\\boxed{3}`,
];

it("keeps its verdict when a reply is harmlessly rewritten", () => {
  fc.assert(
    fc.property(gold, gold, fc.constantFrom(...REWRITINGS), (given, other, rewrite) => {
      expect(grade(rewrite(given), given).correct).toBe(true);
      expect(grade(rewrite(given), other).correct).toBe(grade(tex`\boxed{${given}}`, other).correct);
    }),
  );
});

it("takes any text, and gives a reason whenever it cannot tell", () => {
  const text = fc.oneof(soupOf([...PIECES, ...MARKUP, "\n"], 40), reply, fc.string({ unit: "binary" }));
  fc.assert(
    fc.property(text, answer, text, (response, wanted, problem) => {
      const { correct, reason, answer } = grade(response, wanted, problem);
      expect(correct !== null || Boolean(reason)).toBe(true);
      expect(byAnswer([{ answer }, { answer: wanted }]).flat()).toHaveLength(2);
    }),
  );
});
