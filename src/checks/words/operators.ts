import { anyOf, pattern, wordSet } from "../../support/phrases";

// English words that take part in a calculation, or that end one.

const SHARES = "half, third, quarter, fourth, fifth, tenth, percent, %, part, out";
const FUNCTIONS = `root, square, cube, digit, remainder, factorial, average, mean, reciprocal, inverse, floor, ceiling,
  log, logarithm, sine, cosine, tangent, power, absolute value, multiple, factor, divisor`;
const PREFIXES = `twice, thrice, double, triple, half, than, times, plus, minus, over, added to, subtracted from,
  divided|multiplied|increased|decreased|divisible by, negative, sqrt, log, ln, sin, cos, tan, choose, base`;

/** What follows is only a part of the quantity: "half of 6 + 2". */
export const OPERATES_ON_NEXT = pattern`(?:${anyOf(SHARES, FUNCTIONS)}s? of|${anyOf(PREFIXES)}|\bx)(?: the| a)?$|^of$`;

const SUFFIXES = `times, plus, minus, divided, multiplied, over, squared, cubed, raised, factorial, choose, to the,
  more|less|fewer|greater than, base, in base, out of`;
const REMAINDERS = "r, rem, remainder, a remainder, with remainder, with a remainder";
const FRACTIONS = `and a half|third|quarter, halves, third, thirds, fourth, fourths, fifth, fifths, tenth, tenths,
  hundredth, hundredths, st, nd, rd, th`;

/** What came before is only a part of the quantity: "2 remainder 1". */
export const OPERATES_ON_LAST = pattern`^${anyOf(SUFFIXES, REMAINDERS, FRACTIONS)}\b`;

/** They end a quantity instead of naming its unit. */
export const CONNECTIVES =
  wordSet(`is are was were be and or so then but if which that as to by than because since
  when has have had give gives get with times plus minus squared cubed where thus we does not for at from after before`);

const STATING =
  anyOf(`is, are, was, were, be, has, have, had, costs, cost, needs, need, gets, get, got, makes, make, made,
  takes, take, took, pays, paid, earns, spends, spent, totals, leaves, gives, gave, scores, equals, so, then, because,
  since, for, at, recover, cover, discover, behalf`);
/** A verb such as "weighed" or "leaving", but for those that name an operation. */
const VERB_FORM =
  "(?!divid|multipl|add|subtract|squar|cub|rais|doubl|tripl|halv|increas|decreas)[a-z]{3,}(?:ed|ing)";
const WHICH_HALF = anyOf("first, second, other, last, each, latter, former, remaining, later, top, bottom");

const STATING_ELSEWHERE = anyOf(
  "ist, sind, also, beträgt, ergibt, est, sont, soit, donc, es, son, tiene, это, равно, составляет",
);
const STATING_IN_CHINESE = "[是为有共得即了は]";

/** Whatever came earlier in the clause, a calculation starts after them: "the price of 8 stamps is", "the second half". */
export const OPENS_CALCULATION = pattern`\b(?:${STATING}|${VERB_FORM}|${WHICH_HALF} half|left over|leftover)$|(?:^| )${STATING_ELSEWHERE}$|${STATING_IN_CHINESE}$`;

/** They only say what a result counts: "12 times a day", "the 7th floor". */
export const COUNTS_OCCASIONS = pattern`^(?:times(?:$| ${anyOf("a, an, per, each, every, in, daily, total, during, this, on")}\b)|(?:st|nd|rd|th) (?!of|root|power)\w)`;

/** After them, a dash makes a range: "pages 10-12". */
export const BEFORE_RANGE = pattern`\b${anyOf("from, pages, days, years, ages, chapters, rows, questions")}$`;

/** They join two numbers into one quantity: "2 hours 30 minutes". */
export const JOINS_QUANTITY = pattern`^(?:${anyOf("hour, minute, pound, year, week, day, dollar")}s?|feet|foot|ft)(?: ,)?(?: and)?$|^(?:and|of)$`;
