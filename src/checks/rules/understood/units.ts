import { nearlyEqual } from "../../math/evaluate";
import { measureOf } from "../../physical-units";
import type { Side } from "../../text/chains";
import { sourceOf, textAfter, textBefore, unmarked, wholeText } from "../../text/surroundings";
import { trailingWordsOf, unitWordsOf } from "../../text/unit-words";
import { ENGLISH } from "../../words/english";
import { CONNECTIVES } from "../../words/operators";
import type { Worksheet } from "../../worksheet";
import { onNumbers, placeOf, type Rule, sidesOf, tex } from "../rule";

/** Short words that are no variables. */
const SHORT_WORDS =
  /^(?:of|in|on|at|to|an|is|it|my|up|us|we|he|by|de|du|la|le|el|en|im|zu|pp|sq|cu|ea|mo|wk|pc|no|x)$/i;

function isLetterName(sheet: Worksheet, side: Side, word: string): boolean {
  if (word.length > 2 || !/^[a-z]+$/i.test(word)) return false;
  // In prose, two letters are a word, and in other languages so is one.
  const isGlued = new RegExp(`\\d${word}`).test(sheet.textOf(side.step).slice(side.start, side.end + 2));
  if (!side.tokens[0].region && !isGlued && (word.length > 1 || sheet.language !== ENGLISH)) return false;
  const isUpright = sheet
    .textOf(side.step)
    .slice(side.start, side.end + 16)
    .includes(`\\mathrm{${word}}`);
  if (!isUpright && (SHORT_WORDS.test(word) || word === "a")) return false;
  const isVariable = new RegExp(
    String.raw`(?<![\w\\])(?<!\d[ ~]?(?:\\(?:mathrm|text)\{ ?~?)?)${word.toLowerCase()}\}? ?=`,
  ).test(sheet.once(wholeText));
  return !measureOf(word) || (word.length === 1 && isUpright && isVariable);
}

/** A letter that was passed over as a unit may be a variable, and one that was taken for a variable may be a unit. */
export const lettersAsUnits: Rule = {
  name: "letters-as-units",
  doubt: "a letter in it may be a variable or a unit",
  applies: (claim, sheet) =>
    sidesOf(claim).some((side) => {
      if (claim.statement && side.words.length > 0 && side.unknowns.size > 0) {
        const written = sourceOf(sheet, side);
        if (
          /\\(?:mathrm|operatorname)|[a-z] ?\/ ?[a-z]/i.test(written) ||
          side.words.some(({ text }) => text.length < 3)
        )
          return true;
      }
      const words = unitWordsOf(sheet, side);
      const trailing = trailingWordsOf(sheet, side).length;
      // Of the words after the formula, only the first can be part of it.
      return words.slice(0, words.length - Math.max(0, trailing - 1)).some((word, at) => {
        const isOutside =
          at >= words.length - trailing &&
          /^[ }]*(?:\$|\\[)\]])/.test(sheet.textOf(side.step).slice(side.end, side.end + 6));
        return !isOutside && isLetterName(sheet, side, word);
      });
    }),
  valid: [
    "The dot product is 4pr + 4qs = 0.",
    tex`$\mathrm{e}=\frac{2 \mathrm{c}}{2 \mathrm{a}}=\frac{\sqrt{2}}{2}$`,
    tex`$r=\frac{\sqrt{2}}{4} \mathrm{a}=\frac{\sqrt{2}}{4}\left(6 \mathrm{~cm}\right)$`,
    "So a = (v - u) / t = 20.0 m/s / 15.0 s = 1.33 m/s^2.",
  ],
  invalid: [tex`$3 \mathrm{~m} \times 4 \mathrm{~m} = 14 \mathrm{~m}^2$`, "5 kg + 3 kg = 9 kg"],
};

const SCIENTIFIC =
  /^(?:energy|power|pressure|force|charge|potential|substance|frequency|resistance|molar.*|magn.*|capacitance|current)$/;

/** A formula in the units of science may leave out a constant, or a conversion that we cannot work out. */
export const hiddenConstant: Rule = {
  name: "hidden-constant",
  doubt: "its units may call for a factor that is not written",
  applies: onNumbers(({ left, right }, sheet) => {
    const ratio = Math.max(left.value / right.value, right.value / left.value);
    const [from, to] = [left, right].map((side) => unitWordsOf(sheet, side));
    const isTechnical = (word: string): boolean =>
      word.length <= 3
        ? measureOf(word) !== undefined || /[A-Z]/.test(word)
        : SCIENTIFIC.test(measureOf(word)?.kind ?? "");
    const isPowerOfThousand = Math.abs(((Math.log10(ratio) + 1.5) % 3) - 1.5) < 0.02;
    const changesUnit = from.length > 0 && from.join() !== to.join();
    return ratio > 2 && [...from, ...to].some(isTechnical) && (changesUnit || isPowerOfThousand);
  }),
  valid: ["51.2 Hz × 600 = 30.72 ppm", "2 × 3 mol = 134.4 L", "3 × 2 Ry = 81.6 eV"],
  invalid: ["5 kg × 4 = 25 kg"],
};

/** Between units of time, length, weight, money, angle and data, and in the words for large numbers. */
const FAMILIAR_FACTORS = [
  7,
  12,
  16,
  24,
  52,
  60,
  365,
  1440,
  3600,
  5280,
  180 / Math.PI,
  2 ** 10,
  2 ** 20,
  2 ** 30,
];

/** A word that we do not know may be a unit, if the result is off by just the factor that a unit would bring. */
export const unknownUnit: Rule = {
  name: "unknown-unit",
  doubt: "a change of unit may explain it",
  applies(claim, sheet) {
    const { link, isApart, finding } = claim;
    const [word] = /^ ?\p{L}+/u.exec(unmarked(textAfter(sheet, placeOf(claim), 30))) ?? [];
    if (!link)
      return (
        finding.kind === "arithmetic" &&
        word !== undefined &&
        measureOf(word.trim()) !== undefined &&
        !textBefore(sheet, placeOf(claim), 200).includes(word)
      );
    if (!isApart || word === undefined || CONNECTIVES.has(word.trim())) return false;
    const { left, right } = link;
    if (left.units.includes(word.trim()) && new Set(left.words.map(({ text }) => text)).size === 1)
      return false;
    const ratio = Math.max(left.value / right.value, right.value / left.value);
    const zeros = Math.log10(ratio);
    // A dropped zero is the commonest slip of all, so in English a factor of ten is one.
    const isScaled =
      Math.abs(zeros - Math.round(zeros)) < 1e-3 && zeros > (sheet.language === ENGLISH ? 1.5 : 0.5);
    return isScaled || FAMILIAR_FACTORS.some((factor) => nearlyEqual(ratio, factor, 0.002));
  },
  valid: [
    "2 × 50000 = 1 lakh",
    "1024 × 1024 = 1 MB",
    "Это 2 × 1,5 часа = 180 минут.",
    "合計は 3000 × 10 = 3 万円です。",
    "Dividing 1 by 4 gives 25 cents.",
  ],
  invalid: ["14 × 20 = 28 apples", "Это 2 × 1,5 часа = 4 часа."],
};
