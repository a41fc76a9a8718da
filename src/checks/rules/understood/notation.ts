import type { Claim } from "../../claim";
import { evaluate } from "../../math/evaluate";
import { contains, type Expression, isSeries, isStated } from "../../math/expression";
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
/** Its tokens, with 9 for each number and ƒ for each function such as sin or log. */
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

const isSum = (part: Expression): boolean => part.kind === "operation" && "+-".includes(part.name);

/** "17 mod 5 + 1" and "Σ k + 1". */
function mayReachFurther(part: Expression): boolean {
  if (part.kind !== "operation") return false;
  const [first, second] = part.operands;
  return part.name === "mod"
    ? isSum(second)
    : isSum(part) && first.kind === "operation" && isSeries(first.name) && isStated(second);
}

const AMBIGUITIES: Record<string, Ambiguity> = {
  "the segment A B": ({ tokens }) => hasPair(tokens, (a, b) => isCapital(a) && isCapital(b)),
  "the expectation E[X]": ({ tokens }) =>
    hasPair(tokens, (a, b) => a.kind === "symbol" && b.text === "[" && isCapital(a)),
  "3 × 10-5, which has lost its exponent's place": (side, sheet) =>
    /\.\d+ ?[x×*] ?10(?:[-−–]\d|[1-3]\d\b)/.test(sourceOf(sheet, side)),
  "16x2 for 16x²": (side, sheet) =>
    /\dx[23]$/.test(sourceOf(sheet, side)) && mentions(sheet, /(?<![\w)] ?)x[23]\b/),
  "the arrow <-": ({ step, start }, sheet) => sheet.textOf(step).startsWith("<- ", start - 1),
  "the binomial C_n^k": (side) => /[CAP]_(?:\{[^{}]*\}|.)\^/.test(shapeOf(side)),
  "Δx and d/dx": (side) =>
    side.unknowns.has("Delta") || /frac\{d[^{}]{0,3}\}\{d|d[a-z]?\/d[a-z]/.test(shapeOf(side)),
  "cos 2(x + 1) and log(a)(b)": (side) => /ƒ9\(|ƒ_(?:\{9\}|9)\([^()]*\)\(/.test(shapeOf(side)),
  "how far sin π/6 and log 8 · 4 reach": (side) => /(?:ƒ|ƒ_9|ƒ_\{9\})9?[9π][/*]9/.test(shapeOf(side)),
  "how far a sum or a modulus reaches": ({ expression, modulus }) =>
    (modulus !== null && isSum(modulus)) || contains(expression, mayReachFurther),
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
    /\(frac|\(9\/9\)/.test(shapeOf(side)) && mentions(sheet, /legendre|jacobi|quadratic (?:non-?)?residue/),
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
  "(150) for a loss of 150": (side) => shapeOf(side) === "(9)",
  "the shapes (3 × 2)(2 × 4)": (side, sheet) =>
    /^\(9\*9\)\*?\(9\*9\)$/.test(shapeOf(side)) && mentions(sheet, /matri|tensor|shape/),
  "the edge or process 1-2": (side, sheet) =>
    side.value < 0 &&
    /[a-z] \d[-–]\d = \d/.test(sheet.textOf(side.step).slice(Math.max(0, side.start - 2), side.end + 4)),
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
    "1.25 x 10-5 - 1.15 x 10-5 = 0.10 x 10-5",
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
    "16x2 = 169*24, and then (x2) is 253.5",
    tex`$\log_{10}(4)(25) = 2$`,
    "$2^23^2 = 36$",
    "On 3/4/2020 + 7 = 3/11/2020",
    "The balance is 100 - 250 = (150).",
    "(3 × 2) × (2 × 4) = 3 × 4 matrix",
    "The work in process 1-2 = 40 kJ.",
    "6.115 - 2π (6.283) = -0.168",
  ],
  invalid: [tex`$y = 2\pi \approx 6.82$`, "$S = 3(A + 1) + A = 4A + 1$"],
};
