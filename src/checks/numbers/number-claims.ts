import { anyOf } from "../../support/phrases";
import { leadBefore } from "../text/surroundings";
import type { Finding } from "../types";
import type { Worksheet } from "../worksheet";

/** A whole number that stands alone in prose or between its own delimiters. */
const N = String.raw`(?:\$|\\\( ?|\*\*)?(\d{1,3}(?:,\d{3})+|\d{1,12})(?:\$| ?\\\)|\*\*)?(?![\w^!/(%]|[.,]\d| ?[-+*×^/=\\])`;
const LEADING = anyOf(
  "since, because, as, that, so, but, however, thus, therefore, hence, number, and also, indeed, now, if, whether",
);
/** What may come before the number that a claim is about: not "the sum of 3 and", nor an operator. */
const START = String.raw`(?<=^|[.:;,(\n] ?|\b${LEADING},? )(?<!\d[,.] ?|\d\$, |\\\), |\\\( ?)`;
const IS = String.raw`(?:,? which)? is (?:also |indeed |clearly |already |itself )?(not )?(?:also )?`;

/** What is really so, in words; null if the claim holds or cannot be judged. */
type Judge = (numbers: number[], isDenied: boolean) => string | null;

function smallestFactor(n: number): number {
  for (let factor = 2; factor * factor <= n; factor++) if (n % factor === 0) return factor;
  return n;
}

const gcd = (a: number, b: number): number => (b ? gcd(b, a % b) : a);
const division = (a: number, b: number): string =>
  `${a} = ${b} × ${Math.floor(a / b)}${a % b ? ` + ${a % b}` : ""}`;

const divisible: Judge = ([a, b], isDenied) =>
  b === 0 || (a % b === 0) !== isDenied
    ? null
    : `${a} is ${isDenied ? "" : "not "}divisible by ${b}: ${division(a, b)}`;

const prime: Judge = ([n], isDenied) => {
  if (n < 2) return isDenied ? null : `${n} is not prime`;
  const factor = smallestFactor(n);
  if ((factor === n) !== isDenied) return null;
  return isDenied ? `${n} is prime` : `${n} is not prime: ${division(n, factor)}`;
};

const power =
  (degree: number, name: string): Judge =>
  ([n], isDenied) => {
    const root = Math.floor(n ** (1 / degree) + 1e-9);
    if ((root ** degree === n) !== isDenied) return null;
    return isDenied
      ? `${n} is ${root}^${degree}`
      : `${n} is not a ${name}: it lies between ${root}^${degree} and ${root + 1}^${degree}`;
  };

const remainder: Judge = ([a, b, rest]) =>
  b === 0 || a % b === rest
    ? null
    : `${a} leaves ${a % b} when divided by ${b}, not ${rest}: ${division(a, b)}`;

const quotient: Judge = ([a, b, times, rest]) =>
  b === 0 || b * times + rest === a
    ? null
    : `${a} ÷ ${b} is ${Math.floor(a / b)} with remainder ${a % b}, not ${times} with remainder ${rest}`;

const common =
  (name: string, of: (a: number, b: number) => number): Judge =>
  ([a, b, stated]) =>
    of(a, b) === stated || !Number.isSafeInteger(of(a, b))
      ? null
      : `the ${name} of ${a} and ${b} is ${of(a, b)}, not ${stated}`;

const END = String.raw`(?= ?(?:[.,;:)\n]|$|and\b|so\b|because\b|since\b|but\b|\())`;
const OPEN = String.raw`(?:\$|\\[([]\s*)?`;
const SPACE = String.raw`(?:\s|\\text\s?\{|\}|\\[ ,;]|\\quad|\\\)|\\\(|\$|,|\()*`;

const DIGITS = String.raw`(\d{1,12})`;
const DIVISION = String.raw`(?<=^|[:\n,] *|[a-z] )${OPEN}${DIGITS} ?(?:\\div|÷|/|divided by) ?${DIGITS} ?(?:=|is) ?${DIGITS}`;

/** Each has a word that must be present, which spares most steps the full pattern. */
const CLAIMS: [kind: string, cue: RegExp, pattern: string, judge: Judge][] = [
  ["primality", /prime/, `${START}${N}${IS}(?:a )?prime(?: number)?${END}`, prime],
  [
    "primality",
    /composite/,
    `${START}${N}${IS}(?:a )?composite(?: number)?${END}`,
    (numbers, isDenied) => (numbers[0] < 2 ? null : prime(numbers, !isDenied)),
  ],
  [
    "divisibility",
    /divisible|multiple/,
    `${START}${N}${IS}(?:evenly |exactly )?(?:divisible by|a multiple of) ${N}(?!,? (?:or|and) \\W{0,3}\\d|, \\W{0,3}\\d)`,
    divisible,
  ],
  [
    "divisibility",
    /factor of|divisor of/,
    `${START}${N}${IS}a (?:factor|divisor) of ${N}${END}`,
    ([a, b], isDenied) => divisible([b, a], isDenied),
  ],
  [
    "divisibility",
    /divide/,
    `${START}${N} (does not )?(?:evenly )?divides? ${N}(?: evenly)?${END}`,
    ([a, b], isDenied) => divisible([b, a], isDenied),
  ],
  [
    "divisibility",
    /even/,
    `${START}${N}${IS}(?:an )?even(?: number)?${END}`,
    ([n], isDenied) => divisible([n, 2], isDenied),
  ],
  [
    "divisibility",
    /odd/,
    `${START}${N}${IS}(?:an )?odd(?: number)?${END}`,
    ([n], isDenied) => divisible([n, 2], !isDenied),
  ],
  ["power", /perfect square/, `${START}${N}${IS}a perfect square`, power(2, "square")],
  ["power", /perfect cube/, `${START}${N}${IS}a perfect cube`, power(3, "cube")],
  ["remainder", /remainder/, `remainder (?:when|of) ${N} (?:is )?divided by ${N} is ${N}`, remainder],
  [
    "remainder",
    /remainder/,
    `${START}${N} divided by ${N},? (?:leaves|gives|has) a remainder of ${N}`,
    remainder,
  ],
  [
    "remainder",
    /remainder/,
    `${START}${N} (?:leaves|gives|has) a remainder of ${N} when divided by ${N}`,
    ([a, rest, b]) => remainder([a, b, rest], false),
  ],
  [
    "remainder",
    /remainder|(?<![a-z])R(?![a-z])/,
    `${DIVISION}${SPACE}(?:with )?(?:a )?(?:remainder|R)(?: of)?${SPACE}${DIGITS}(?![.,]?\\d|/)`,
    quotient,
  ],
  [
    "gcd",
    /greatest|gc[df]/i,
    `(?:greatest common (?:divisor|factor)(?: \\(\\w+\\))?|gc[df]) of ${N} and ${N},? (?:which )?is ${N}`,
    common("greatest common divisor", gcd),
  ],
  [
    "lcm",
    /common multiple|lcm/i,
    `(?:(?:least|lowest) common multiple(?: \\(\\w+\\))?|lcm) of ${N} and ${N},? (?:which )?is ${N}`,
    common("least common multiple", (a, b) => (a / gcd(a, b)) * b),
  ],
];

const PATTERNS = CLAIMS.map(([kind, cue, pattern, judge]) => ({
  kind,
  cue,
  pattern: new RegExp(pattern, "gi"),
  judge,
}));

const ANY_CUE = new RegExp(CLAIMS.map(([, cue]) => cue.source).join("|"), "i");

/** Without what only stands in the patterns' way, and at the same length. */
const plainer = (text: string): string =>
  text
    .replaceAll("\\mathrm{", "  \\text{")
    .replace(/\$\$(?=\d)/g, "\n$")
    .replace(/(?<=prime|number) itself/g, ",itself");

/** Checks what sentences say of whole numbers: "91 is prime", "the remainder when 17 is divided by 5 is 3". */
export function checkNumberClaims(sheet: Worksheet): void {
  // In another base, "11 is even" may well be true.
  if (/\bbase\b/i.test(sheet.problem.text)) return;
  sheet.steps.forEach(({ text: written }, step) => {
    if (!ANY_CUE.test(written)) return;
    const text = sheet.edition.number >= 2 ? plainer(written) : written;
    for (const { kind, cue, pattern, judge } of PATTERNS) {
      if (!cue.test(text)) continue;
      for (const match of text.matchAll(pattern)) {
        const groups = match.slice(1).filter(Boolean);
        const numbers = groups
          .filter((group) => /^\d/.test(group))
          .map((group) => Number(group.replaceAll(",", "")));
        const message = judge(numbers, groups.length > numbers.length);
        const span: Finding["span"] = { start: match.index, end: match.index + match[0].length };
        if (message === null) sheet.verify(step);
        else sheet.challenge({ step, lead: leadBefore(text, span.start), finding: { kind, message, span } });
      }
    }
  });
}
