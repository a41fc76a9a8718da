import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { answersEqual, extractAnswer } from "../../../src/answers";
import { readDevQuarter } from "../../../scripts/train-builtin/public-data";
import { checkSolution } from "../../../src/checks/check-solution";
import { splitSteps } from "../../../src/solution/split";
import { dataPath, noData } from "../helpers/files";
import { check, fixed, messages } from "./helpers";

const PIECES =
  String.raw`1 2 17 0 0.5 1,000 x y i f( e = = = < ≈ ≠ \equiv + - * / ^ ! % ° _ | ( ) [ ] { } , . : $ $$ \( \) \[ \] \\ & << >> ** ½ ² \frac \sqrt \binom \pm \pmod \gcd \log \sin \sum_{k=1}^ \cdots \overline \text{ \boxed{ \left \begin{align} \end{align} \begin{pmatrix} so is of mod simplify hours prime answer constructor __proto__`.split(
    " ",
  );
const MARKUP =
  "` ``` ~ # <think> </think> <answer> #### Answer: (A) 答案是 。 ， 若 und ist 24.000 0,5 eV Wait".split(
    " ",
  );
const soup = fc
  .array(fc.constantFrom(...PIECES, ...MARKUP, " ", " ", "\n"), { maxLength: 40, size: "max" })
  .map((pieces) => pieces.join(""));

/** A whole-number expression and its value. */
const { sum } = fc.letrec<{ sum: [string, bigint] }>((tie) => ({
  sum: fc.oneof(
    { maxDepth: 4 },
    fc.bigInt(1n, 99_999n).map((n): [string, bigint] => [String(n), n]),
    fc
      .tuple(tie("sum"), fc.constantFrom("+", "-", "×", "\\cdot"), tie("sum"))
      .map(([[a, x], sign, [b, y]]): [string, bigint] => [
        `(${a} ${sign} ${b})`,
        sign === "+" ? x + y : sign === "-" ? x - y : x * y,
      ]),
  ),
}));

describe("the checks", () => {
  it("take any text, and keep their spans within the step", () => {
    fc.assert(
      fc.property(
        soup,
        fc.array(fc.oneof(soup, fc.string({ unit: "binary" })), { maxLength: 4 }),
        (problem, steps) => {
          const checks = checkSolution({ problem, steps });
          expect(checks).toHaveLength(steps.length);
          checks.forEach(({ findings, hints }, step) => {
            for (const span of [...findings, ...hints, ...findings.map(({ fix }) => fix)].flatMap(
              (note) => note?.span ?? [],
            )) {
              expect(0 <= span.start && span.start < span.end && span.end <= steps[step].length).toBe(true);
            }
            for (const { message } of [...findings, ...hints])
              expect(message).not.toMatch(/NaN|undefined|Infinity/);
          });
        },
      ),
    );
  });

  it("agree with BigInt on any whole-number sum, and mend it", () => {
    fc.assert(
      fc.property(sum, fc.bigInt(1n, 9n), ([text, value], slip) => {
        expect(messages(`$1 + ${text} = ${value + 1n}$`)).toEqual([]);
        expect(fixed(`$1 + ${text} = ${value + 1n + slip}$`)).toBe(`$1 + ${text} = ${value + 1n}$`);
      }),
    );
  });

  it("extract and compare answers in any text", () => {
    fc.assert(
      fc.property(soup, soup, (a, b) => {
        const answer = extractAnswer(a);
        if (answer) expect(a).toContain(answer.text);
        expect(answersEqual(a, b)).toBe(answersEqual(b, a));
      }),
    );
  });

  // Without their bounds, each of these would outlast the test's time-out or overflow the stack.
  it.each([
    ["a tower", "9^9^9^9 = 1"],
    ["a huge factorial", "(10^9)! = 1"],
    ["a huge binomial", String.raw`$\binom{10^{15}}{10^{14}} = 1$`],
    ["nested sums", `$${"\\sum_{k=1}^{2000} ".repeat(6)} k = 1$`],
    ["deep brackets", `${"(".repeat(9000)}1${")".repeat(9000)} = 2`],
    ["many signs", `${"-".repeat(300)}1 = 2 + 2`],
    ["a long number", `${"9".repeat(15_000)} + 1 = 2`],
    ["a high power", "Expanding, $(x + 9)^{99999} = (x + 8)^{99999} + x$"],
    ["a long chain", `x${" = 1".repeat(4000)}`],
    ["many dollars", "$a ".repeat(300_000)],
  ])("skip %s", (_, step) => {
    expect(check(step)[0].findings).toEqual([]);
    expect(answersEqual(step, `${step} + 1`)).toBe(false);
  });

  it("read all of a long step", () => {
    const padding = "She walks on a little further. ".repeat(800);
    expect(messages(`17 × 24 = 418. ${padding} Then 2 + 2 = 5.`)).toHaveLength(2);
  });

  it.each([
    ["a formula of over 400 signs and numbers", [`${"1 + ".repeat(300)}1 = 5`]],
    [
      "the claims after the first 200 that fail",
      [Array.from({ length: 201 }, (_, n) => `${n} + 1 = 0.`).join("\n")],
    ],
    ["equations after the solution's first 3000", ["x = x. ".repeat(3000), "y = y."]],
  ])("say that they skip %s", (what, steps) => {
    expect(check(steps).at(-1)!.hints).toContainEqual({ kind: "unchecked", message: `not checked: ${what}` });
  });

  it("take any short piece repeated thousands of times, as do the splitter and the answer finder", () => {
    const piece = fc.array(fc.constantFrom(...PIECES, ...MARKUP, " ", "\n"), { minLength: 1, maxLength: 3 });
    const numRuns = Math.ceil(fc.readConfigureGlobal().numRuns! / 25);
    fc.assert(
      fc.property(soup, piece, soup, (before, pieces, after) => {
        const text = before + pieces.join("").repeat(33_000 / pieces.join("").length) + after;
        const steps = splitSteps(text).map((step) => step.text);
        expect(checkSolution({ problem: before, steps })).toHaveLength(steps.length);
        const answer = extractAnswer(text, text);
        if (answer) expect(text).toContain(answer.text);
      }),
      {
        numRuns,
        examples: [
          ["", ["`"], ""],
          ["Step 1\n", ["~"], "\nend"],
          ["x", [" = 1"], ""],
        ],
      },
    );
  });

  it.skipIf(noData)(
    "prove 13% of the dev quarter's first errors, and seldom speak in a correct solution",
    () => {
      const rows = readDevQuarter(dataPath()).map((row) => ({
        label: row.label,
        found: checkSolution(row).map(({ findings }) => findings.length > 0),
      }));
      const [flawed, clean] = [rows.filter(({ label }) => label >= 0), rows.filter(({ label }) => label < 0)];
      expect(flawed.filter(({ label, found }) => found[label]).length / flawed.length).toBeGreaterThanOrEqual(
        0.13,
      );
      // These do hold errors, which their labels miss.
      expect(clean.filter(({ found }) => found.includes(true)).length).toBeLessThanOrEqual(3);
    },
  );
});
