import { usesDecimalComma, withDecimalPoints } from "../../checks/text/number-format";
import { languageOf } from "../../checks/words/recognise";
import type { Solution } from "../../solution/types";
import { optionsOf } from "../extract/choices";
import { extractAnswer } from "../extract/extract";
import { listedAnswers } from "../extract/several";
import { choiceIn, lettersOf } from "../read/choice";
import { MAX_LENGTH, readAnswer } from "../read/forms";
import { normalised } from "../read/normalise";
import { withoutUnit } from "../read/wording";
import { same } from "./same";
import { any, Comparison, TooMuchWork, type Verdict } from "./verdict";

const STATES_ANSWER = /\\boxed|\\fbox|####|\banswer(?: is|:)/i;

/**
 * Whether two final answers say the same thing, however each is written. It is symmetric and exact: 0.33 is not 1/3.
 * `solution` is the one that gave `a`. It tells what a choice's letter stands for, and how numbers are written.
 */
export function answersEqual(a: string, b: string, solution?: Solution): boolean {
  try {
    // In one order, so that the limit on work is met either way or not at all.
    const [first, second] = solution || a < b ? [a, b] : [b, a];
    const comparison = new Comparison(solution?.problem ?? "", false);
    return compareAnswers(finalOf(first), finalOf(second), comparison, solution) === true;
  } catch (error) {
    if (error instanceof TooMuchWork) return false;
    throw error;
  }
}

/** A worked solution stands for its final answer. */
export function finalOf(text: string): string {
  const isWorked = STATES_ANSWER.test(text) && !/^[\s$]*\\boxed/.test(text) && !listedAnswers(text);
  return ((isWorked && extractAnswer(text)?.text) || text).trim();
}

export function compareAnswers(a: string, b: string, comparison: Comparison, solution?: Solution): Verdict {
  if (Math.max(a.length, b.length) > MAX_LENGTH) return a === b || null;
  if (a === b && /^-?\d+$/.test(a)) return true;
  const hasMarks = solution && /\d(?:[.,]|\{,\})\d/.test(`${a} ${b}`);
  if (hasMarks && usesDecimalComma(solution, languageOf(solution))) {
    const own = withDecimalPoints(a);
    // A gold answer may be written either way, but its "1,200" is more likely English.
    if (own !== a || /\d,\d{1,2}$/.test(b))
      return any(
        () => a === b,
        () => sameWritten(own, b, comparison),
        () => !/\d,\d{3}$/.test(b) && sameWritten(own, withDecimalPoints(b), comparison),
      );
  }
  const [first, second] = [listedAnswers(a), listedAnswers(b)];
  if (first || second) return sameListed(first ?? [a], second ?? [b], comparison);
  return sameChoice(a, b, comparison) ?? sameWritten(a, b, comparison);
}

function sameWritten(a: string, b: string, comparison: Comparison): Verdict {
  const sameRead = (x: string, y: string): Verdict => {
    const [first, second] = [readAnswer(x), readAnswer(y)];
    return first && second ? same(first, second, comparison) : false;
  };
  const verdict = sameRead(a, b);
  if (verdict) return true;
  const letters = lettersOf(a);
  if (letters && letters === lettersOf(b)) return true;
  // A unit is taken off only where the other has none, so that 5 J is 5 and yet not 5 N.
  const [first, second] = [a, b].map((text) => {
    const [whole, read] = [normalised(text), readAnswer(text)];
    const bare = withoutUnit(whole);
    return { bare, isBared: bare !== whole, hasUnit: read?.form === "value" && read.units.length > 0 };
  });
  if (!first.isBared && !second.isBared) return verdict;
  const bared = sameRead(first.bare, second.bare);
  if ((first.isBared && second.isBared) || (first.isBared ? second : first).hasUnit) return bared && verdict;
  return bared;
}

/** Several answers may be the members of a list, the places of a tuple, or one value in several forms. */
function sameListed(a: string[], b: string[], comparison: Comparison): Verdict {
  const [first, second] = [a, b].map((items) => items.join(", "));
  return any(
    () => sameWritten(first, second, comparison),
    () => b.length === 1 && sameWritten(`(${first})`, second, comparison),
    () => a.length === 1 && sameWritten(first, `(${second})`, comparison),
    () => b.length === 1 && a.every((item) => compareItem(item, second, comparison)),
    () => a.length === 1 && b.every((item) => compareItem(first, item, comparison)),
  );
}

const compareItem = (a: string, b: string, comparison: Comparison): Verdict =>
  sameChoice(a, b, comparison) ?? sameWritten(a, b, comparison);

/** A choice may be given by its letter, by what the letter stands for, or by both. Null if that settles nothing. */
function sameChoice(a: string, b: string, comparison: Comparison): Verdict {
  const [first, second] = [choiceIn(a), choiceIn(b)];
  if (first && second) return first.letter === second.letter;
  const [choice, value] = first ? [first, b] : [second, a];
  if (!choice) return null;
  const isValue = (text: string): boolean =>
    (first ? sameWritten(text, value, comparison) : sameWritten(value, text, comparison)) === true;
  const letters = [...optionsOf(comparison.problem)].flatMap(([letter, option]) =>
    isValue(option) ? letter : [],
  );
  if (letters.length > 0) return letters.join() === choice.letter;
  return isValue(choice.rest) || null;
}
