import { anyOf } from "../../support/phrases";
import { evaluate } from "../math/evaluate";
import { type Expression, literal, operation } from "../math/expression";
import { show, showValue } from "../math/show";
import { leadBefore } from "../text/surroundings";
import type { Worksheet } from "../worksheet";
import { agreesRounded } from "./rounding";

/** A number in prose or between its own delimiters, that is not the start of a longer formula. */
const N = String.raw`(?:\\?\$|\\\( ?|\*\*){0,2}((?:\d{1,3}(?:,\d{3})+|\d{1,12})(?:\.\d+)?)(?:\$| ?\\\)|\*\*)?(?![\w^!/(%°]|[.,:]\d|\.\.| ?[-+*×÷^/=\\√(]| x | \d)`;
const START = String.raw`(?<=^|[.:;,\n] ?|\b(?:since|because|as|that|so|but|and|then|now|thus|therefore) )`;
const GIVES = String.raw`,? (?:gives(?: us| me)?|(?:we|I) (?:get|have|obtain)|to get|yields|leaves|results in|makes)`;
/** Words that make the number before them only a part of the result. */
const PARTIAL =
  anyOf(`more, less, times, plus, minus, over, divided, multiplied, squared, cubed, root, with, remainder,
  and, or, hundred, thousand, million, billion, percent, point, out, to, of, halves, third`);
const WHOLE = String.raw`(?! (?:${PARTIAL}|r\b|\w+ths?\b))`;
/** In column arithmetic and on a clock, "adding 7 and 5 gives 2" is true. */
const OTHER_ARITHMETIC = /carr[yi]|borrow|\bmod|\bbase\b|binary|clock/i;

type Work = (a: Expression, b: Expression) => Expression;
const by =
  (sign: string): Work =>
  (a, b) =>
    operation(sign, a, b);

const SUMS: [pattern: string, work: Work][] = [
  [`the sum of ${N} and ${N} is`, by("+")],
  [`the product of ${N} and ${N} is`, by("*")],
  [`add(?:ing)? ${N} (?:and|to) ${N}(?: together)?${GIVES}`, by("+")],
  [`subtract(?:ing)? ${N} from ${N}${GIVES}`, (a, b) => operation("-", b, a)],
  [`multiply(?:ing)? ${N} (?:by|and) ${N}${GIVES}`, by("*")],
  [`divid(?:e|ing) ${N} by ${N}${GIVES}`, by("/")],
  [`half of ${N} is`, (a) => operation("/", a, literal("2"))],
  [`twice ${N} is`, (a) => operation("*", literal("2"), a)],
  [`${N} squared is`, (a) => operation("^", a, literal("2"))],
  [`${N} cubed is`, (a) => operation("^", a, literal("3"))],
  [`the square root of ${N} is`, (a) => operation("sqrt", a)],
];
const PATTERNS = SUMS.map(([pattern, work]) => ({
  pattern: new RegExp(`${START}(?:we |I )?${pattern} ${N}${WHOLE}`, "dgi"),
  work,
}));
const CUE =
  /(?:sum of|product of|add|adding|subtract\w*|multiply\w*|divid\w+|half of|twice|root of) \W{0,3}\d|\d\W{0,3} (?:squared|cubed)/i;

/** Checks arithmetic that is told in words: "dividing 100 by 4 gives 25". */
export function checkSpokenSums(sheet: Worksheet): void {
  sheet.steps.forEach(({ text }, step) => {
    if (!CUE.test(text) || OTHER_ARITHMETIC.test(sheet.problem.text + text)) return;
    for (const { pattern, work } of PATTERNS) {
      for (const match of text.matchAll(pattern)) {
        const numbers = match.slice(1).map((digits) => literal(digits.replaceAll(",", "")));
        const [worked, stated] = [work(numbers[0], numbers[1]), numbers.at(-1)!];
        if (!Number.isFinite(evaluate(worked))) continue;
        if (agreesRounded(worked, stated, false)) {
          sheet.verify(step);
          continue;
        }
        const value = showValue(worked, false);
        const [start, end] = match.indices!.at(-1)!;
        const finding = {
          kind: "arithmetic",
          message: `${show(worked)} is ${value}, not ${stated.digits}`,
          span: { start: match.index, end: match.index + match[0].length },
          ...(/^[\d.]+$/.test(value) && { fix: { span: { start, end }, text: value } }),
        };
        sheet.challenge({ step, lead: leadBefore(text, match.index), finding });
      }
    }
  });
}
