import type { Claim } from "../../claim";
import { evaluate } from "../../math/evaluate";
import { contains, type Expression, isSeries, isStated, TRIGONOMETRY, uses } from "../../math/expression";
import type { Token } from "../../math/vocabulary";
import type { Side } from "../../text/chains";
import { sourceOf, wholeText } from "../../text/surroundings";
import type { Worksheet } from "../../worksheet";
import { type Rule, sidesOf, tex } from "../rule";

/** Notation that has a second meaning, which we do not read. */
type Ambiguity = (side: Side, sheet: Worksheet) => boolean;

const mentions = (sheet: Worksheet, words: RegExp): boolean => words.test(sheet.once(wholeText));
const hasPair = (tokens: Token[], test: (first: Token, second: Token) => boolean): boolean =>
  tokens.some((token, at) => at > 0 && test(tokens[at - 1], token));
const isCapital = ({ kind, text }: Token): boolean => kind === "symbol" && /^[A-Z]$/.test(text);
const shapeOf = ({ tokens }: Side): string =>
  tokens
    .map(({ kind, text }) => (kind === "number" ? "9" : kind === "function" && text.length <= 3 ? "ƒ" : text))
    .join("");

const namesPi = ({ chains }: Worksheet): boolean =>
  chains.some(
    ({ parts: [first], signs, sides }) =>
      first.length === 1 &&
      first[0].text === "π" &&
      /^[=≈]$/.test(signs[0]) &&
      !(Math.abs((sides[1]?.value ?? 0) - Math.PI) < 0.3),
  );

const AMBIGUITIES: Record<string, Ambiguity> = {
  "the segment A B": ({ tokens }) => hasPair(tokens, (a, b) => isCapital(a) && isCapital(b)),
  "the expectation E[X]": ({ tokens }) =>
    hasPair(tokens, (a, b) => a.kind === "symbol" && b.text === "[" && isCapital(a)),
  "the arrow <-": ({ step, start }, sheet) => sheet.textOf(step).startsWith("<- ", start - 1),
  "the binomial C_n^k": (side) => /[CAP]_(?:\{[^{}]*\}|.)\^/.test(shapeOf(side)),
  "Δx and d/dx": (side) =>
    side.unknowns.has("Delta") || /frac\{d[^{}]{0,3}\}\{d|d[a-z]?\/d[a-z]/.test(shapeOf(side)),
  "cos 2(x + 1) and log(a)(b)": (side) => /ƒ9\(|log(?:_(?:\{9\}|9))?\([^()]*\)\(/.test(shapeOf(side)),
  "how far sin π/6 and log 8 · 4 reach": (side) => /(?:ƒ|ƒ_9|ƒ_\{9\})9?[9π][/*]9/.test(shapeOf(side)),
  "how far a sum or a modulus reaches": ({ expression, modulus }) =>
    [expression, modulus ?? expression].some((whole) =>
      contains(whole, (part) => {
        if (part.kind !== "operation") return false;
        const isSum = (operand: Expression): boolean =>
          operand.kind === "operation" && "+-".includes(operand.name);
        if (part === modulus) return isSum(part);
        return part.name === "mod"
          ? isSum(part.operands[1])
          : isSum(part) &&
              "name" in part.operands[0] &&
              isSeries(part.operands[0].name) &&
              isStated(part.operands[1]);
      }),
    ),
  "2^23^2 for 2² 3²": ({ tokens }) =>
    tokens.some(
      ({ text }, at) => text.length > 1 && tokens[at - 1]?.text === "^" && tokens[at + 1]?.text === "^",
    ),
  "a date, a range or a 3-4-5 triangle": (side, sheet) =>
    side.value < 0
      ? /^\d+(?:[-–]\d+){2}$|^\d{3}-\d{4}$/.test(sourceOf(sheet, side))
      : /\b\d\d?\/\d\d?\/\d{4}\b/.test(sourceOf(sheet, side)),
  "the permutation (12)(23)": (side, sheet) =>
    /^(?:\(9\))+$/.test(shapeOf(side)) && mentions(sheet, /permutation|cycle|transposition/),
  "signs that are chosen apart": ({ tokens }) => tokens.filter(({ text }) => text === "±").length > 1,
  "two fractions side by side": (side) => /\/99\/9/.test(shapeOf(side)),
  "π as a variable": ({ tokens }, sheet) => tokens.some(({ text }) => text === "π") && sheet.once(namesPi),
  "i as an index": ({ unknowns }, sheet) =>
    unknowns.has("i") && !mentions(sheet, /complex|imaginary|conjugate|[\d})] ?i\b|\bi\^|[-+] ?i\)/),
  "the Legendre symbol": (side, sheet) =>
    /\(frac/.test(shapeOf(side)) && mentions(sheet, /legendre|jacobi|quadratic (?:non-?)?residue/),
  "[x] as a floor": ({ tokens }, sheet) =>
    tokens.some(({ text }) => text === "[") &&
    mentions(sheet, /(?:greatest|largest) integer|floor|integer part|concentration/),
  "digits side by side": (side, sheet) =>
    /^9?[a-zA-Z]{2,}$|^9?[a-zA-Z]9/.test(shapeOf(side)) &&
    !side.tokens.some(({ text }) => text === "^" || text === "_") &&
    mentions(sheet, /digit/),
  "a point C(1, 2)": ({ expression }) =>
    contains(
      expression,
      (part) => part.kind === "operation" && part.name === "binom" && evaluate(part) === 0,
    ),
  "0x10, 1.5(2) and 2-1/2": (side, sheet) =>
    /\b0x\d|\d\.\d+\(\d\)|(?<![\d/])\d{1,2}-\d\/\d{1,2}(?![\d/])/.test(sourceOf(sheet, side)) &&
    !side.tokens[0].region,
  "the equations (1) + (2)": (side) =>
    /^\(9\)(?:[-+*/]9?\*?\(9\))+$/.test(shapeOf(side)) && side.tokens.every(({ text }) => text.length === 1),
  "a bracket that explains": (side, sheet) =>
    /[a-zπ] \(\d[\d.]*\)/i.test(sourceOf(sheet, side)) && !side.tokens[0].region,
};

const hasTwoModuli = ({ link }: Claim): boolean =>
  Boolean(
    link?.left.modulus && link.right.modulus && evaluate(link.left.modulus) !== evaluate(link.right.modulus),
  );

export const ambiguousNotation: Rule = {
  name: "ambiguous-notation",
  doubt: "its notation has another meaning too",
  applies: (claim, sheet) =>
    hasTwoModuli(claim) ||
    sidesOf(claim).some((side) => Object.values(AMBIGUITIES).some((has) => has(side, sheet))),
  valid: [
    tex`$S = A P + 3s + Q B = A B - P Q + 3 s = A B + 2 s$`,
    tex`So $b=C_{2 n+1}^{n}=C_{2 n+1}^{n+1}$.`,
    tex`$y=\cos \left(\frac{\pi}{2}-2 t\right)=\cos 2\left(\frac{\pi}{4}-t\right)$`,
    [tex`Use $\pi = cRT$.`, tex`$\pi \approx 0.246$`],
    tex`The Legendre symbol is $\left(\frac{2}{23}\right) = (-1)^{66}$.`,
    tex`The candidates are $\frac{\pm 1}{\pm 2} = \pm 1$, and so on.`,
    tex`With digits $a$ and $b$, $N = ab = 10a + b$.`,
    tex`$\sin \pi/6 = 1/2$`,
    tex`$\sum_{k=1}^{3} k + 1 = 9$`,
    tex`$17 \bmod 5 + 1 = 3$`,
    tex`$12 \equiv 2 \pmod{10} \equiv 0 \pmod 2$`,
    "1 <- 2",
    "$2^23^2 = 36$",
    "On 3/4/2020 + 7 = 3/11/2020",
    "6.115 - 2π (6.283) = -0.168",
  ],
  invalid: [tex`$y = 2\pi \approx 6.82$`, "$S = 3(A + 1) + A = 4A + 1$"],
};

/** With unknowns, some signs mean different things in different ranges, or for vectors and complex numbers. */
export const dependsOnRange: Rule = {
  name: "depends-on-range",
  doubt: "it may hold for the values that the problem allows",
  applies(claim) {
    const { statement, premises = [] } = claim;
    if (!statement || statement.equation.unknowns.size === 0) return false;
    const sides = sidesOf(claim).filter(({ unknowns }) => unknowns.size > 0);
    if (
      sides.some(({ expression }) =>
        uses(
          expression,
          "abs",
          "floor",
          "ceil",
          "min",
          "max",
          "gcd",
          "lcm",
          "mod",
          "arcsin",
          "arccos",
          "arctan",
        ),
      )
    )
      return premises.length === 0 || statement.equation.unknowns.size > 1;
    // √(x²) is −x where x is negative.
    const holdsBelowZero = (): boolean =>
      [-0.37, -2.3, -11.3].some((value) =>
        statement.equation.holds(
          new Map([...statement.equation.unknowns].map((name, at) => [name, value * (1 + at / 7)])),
        ),
      );
    const hasParity = sides.some(({ expression }) =>
      contains(
        expression,
        (part) => part.kind === "operation" && part.name === "^" && evaluate(part.operands[0]) === -1,
      ),
    );
    if (hasParity) return true;
    if (premises.length === 0)
      return sides.some(({ expression }) => uses(expression, "sqrt")) && holdsBelowZero();
    const all = sidesOf(claim).map(({ expression }) => expression);
    const hasAngles = all.some((side) => uses(side, ...TRIGONOMETRY));
    const angleIn = (hasSign: boolean): boolean =>
      all.some((side) =>
        contains(
          side,
          (part) =>
            part.kind === "operation" &&
            TRIGONOMETRY.includes(part.name) &&
            uses(part, "°") === hasSign &&
            isStated(part.operands[0]),
        ),
      );
    const changesMeasure =
      all.some((side) => uses(side, "°")) &&
      sidesOf(claim).some(({ tokens }) => tokens.some(({ text }) => text === "π"));
    return (
      changesMeasure ||
      (hasAngles && angleIn(false)) ||
      (!statement.defines && uses(statement.right.expression, "±"))
    );
  },
  valid: [
    tex`$d = |x| + |12 - x| = x + (x - 12)$`,
    tex`$y = 2\sqrt{x^2} + x = -2x + x$`,
    "$s = (-1)^n + n = 1 + n$",
    tex`$2x = 90^\circ$, so $x = \frac{\pi}{4}$.`,
    tex`$(1-y^2)^2 = 9$. Solving, $1-y^2 = \pm 3$.`,
  ],
  invalid: [tex`$y = 2\sqrt{x^2} + x = 5x + x$`],
};
