import type { Language } from "./language";

export const ENGLISH: Language = {
  name: "English",
  marks: `the, and, that, this, with, from, are, have, what, how, find, then, she, they, it, each, many, answer,
    give, gives, get, let, since, total, of, is, we, to, therefore, thus, hence, which, where`,
  hasDecimalComma: false,
  supposing: `if, whether, unless, suppos*, assum*, pretend*, imagin*, is it true, claim*, such that, either, neither, nor,
    mistakenly, incorrectly, wrongly, erroneously, false, mistake|error is|was, mistake|error is to say|write|think, would mean|imply|force|say`,
  rejecting: `false, untrue, absurd, nonsense, contradict*, impossib*, incorrect, invalid, wrong, mistake, typo,
    inconsisten*, extraneous, fail, fails, never, cannot, can't, doesn't, don't, isn't, won't, nope, no such, no good, a problem,
    discard*, reject*, violat*, exclud*, rule|rules|ruled out, does|do|will not,
    not true|correct|valid|possible|equal|hold|satisf*|work|right|match|consistent|quite|enough|good|so,
    not a|the solution|case|valid|root, no solution*, no real|integer solution*,
    too low|high|small|big|large|much|little|few|many`,
  operating: `times, plus, minus, divided, multiplied, over, squared, cubed, raised, factorial, choose, remainder, rem,
    base, binary, octal, hexadecimal, modulo, twice, thrice, double, doubled, triple, tripled, halved, half, root,
    sqrt, sin, cos, tan, log, ln, exp, carry, carried, borrow, than, negative, xor, power, less`,
};

/** They ask or quote in "the student wrote 7 × 8 = 54", but not in "she wrote 7 × 8 = 56 pages". */
export const QUOTING = `does, think*, thought, wrote, writes, says, said, so that, try, trying, test, testing, requir*`;

/** They state an aim in "we need 2 + 4 > 6", but not in "we need 3 × 4 = 12". */
export const WISHING = `want, wants, need, needs, would, were, must, should`;

/** After a trial, they say that it came out right. */
export const AFFIRMING = `true, holds, works, correct, valid, checks out, satisfie*, confirm*, indeed, as required|desired|expected, ✓`;

/** Before a comparison, they give it as a fact. */
export const VOUCHING = `since, because, clearly, indeed, note, notice, see, know, observe, compar*, satisfies, as expected`;

/** They announce that a value is about to be tried. */
export const TRYING = `check*, verif*, test*, try, trying, plug*, guess*`;

/** Before a formula, they say that it is a condition to be met, and not one thing written in two ways. */
export const EQUATING = `equal, equals, equality, equate, equating, equidistant, same, such that, so that, condition*,
  must, set, setting, requir*, satisf*, for which, vanish*, in two ways, both`;

/** A text that has one of them goes on to a case of its own. */
export const NEW_CASE = `case, cases, subcase, otherwise, alternatively, instead, another, if, suppose, assume`;

/** A model that thinks aloud starts many paragraphs with them. */
export const MUSING = `wait, hmm, okay, alright, alternatively, let me, hold on, but wait`;

/** A number after one of them is a name: "day 1". */
export const NUMBERED = `day, week, month, year, page, step, case, part, round, level, grade, row, column, option,
  chapter, question, problem, equation, figure, table, line, stage, team, group, class, room, floor, phase`;

/** They count the parts of a number or a range: "480–488, which is 9 numbers". */
export const PARTS_OF_NUMBERS = `digit*, number*, term*, factor*, bit, bits, place*, integer*, value*, character*,
  letter*, mod, modulo, away, short, off, over, under, below, above, in`;

/** They say that a result is not meant exactly. */
export const APPROXIMATING = `about, around, roughly, approx*, nearly, near, nearest, rounded, rounding, round to|up|down|off, estimat*, s.f., significant,
  first|second|leading order, neglect*, ignor*, dropping, negligible, taking pi|π|\\pi as`;

/** They give the sign of a difference in words. */
export const SIGNING = `loss, lose*, lost, debt, owe*, deficit, below, short, shortfall, absolute, magnitude, difference,
  decreas*, drop*, fewer, less, change, negative, down`;

/** They bring in a condition on the unknowns. */
export const CONDITIONING = `since, because, as, if, when, whenever, given, for, assuming, provided, where`;

/** In these, sums and identities are not those of the real numbers. */
export const NUMBER_SYSTEMS = `boolean, characteristic 2|3|two|three|p, finite field, gaussian integer*, idempotent, nilpotent, tropical,
  root|roots of unity, hex, nim-sum, quotient ring, unsigned, two's complement, integer|bit overflow, wraps around`;

/** After them and "of" or "in", a calculation gives the amount itself: "a total of 3 + 4". */
export const AMOUNTS = `total, sum, amount, cost, price, value, profit, loss, gain, rate, speed, distance, length, width,
  height, depth, area, volume, weight, mass, time, duration, period, age, difference, increase, decrease, discount,
  savings, income, salary, revenue, balance, score, capacity, probability, maximum, minimum, ratio, perimeter, each, every, all, one, again, fee, pay, payment,
  earnings, budget, size, count, instead, result*, consist*, up, out`;

/** Each stands at its own value. */
export const UP_TO_TWENTY =
  `zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen
  eighteen nineteen twenty`.split(/\s+/);
