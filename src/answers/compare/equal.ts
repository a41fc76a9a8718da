import { optionsOf } from "../extract/choices";
import type { Solution } from "../../solution/types";
import { same } from "./same";
import { readAnswer } from "../read/forms";
import { boxedItems, choiceIn, finalOf, plainlySpelt } from "../read/spellings";
import type { Answer } from "../read/tokens";
import { undressed } from "../read/undressed";
import { evaluate } from "../../checks/math/evaluate";
import { unknownsOf } from "../../checks/math/expression";
import { samplePoints } from "../../checks/math/sample-points";
import { usesDecimalComma, withDecimalPoints } from "../../checks/text/number-format";
import { languageOf } from "../../checks/words/recognise";

/**
 * Whether two final answers say the same thing, however each is written. Equality is exact: 0.33 is not 1/3.
 * Answers that cannot be read as mathematics are equal only if their text is, and empty ones never are.
 * `solution` is the one that gave `a`. It tells what a choice's letter stands for, and how numbers are written.
 */
export function answersEqual(a: string, b: string, solution?: Solution): boolean {
  const [first, second] = [a, b].map((text) => plainlySpelt(finalOf(text).trim()));
  if (
    solution &&
    /\d(?:[.,]|\{,\})\d/.test(first + second) &&
    usesDecimalComma(solution, languageOf(solution))
  ) {
    const own = withDecimalPoints(first);
    // A gold answer may be written either way, but its "1,200" is more likely English.
    if (own !== first || /\d,\d{1,2}$/.test(second))
      return (
        first === second ||
        sameText(own, second) ||
        (!/\d,\d{3}$/.test(second) && sameText(own, withDecimalPoints(second)))
      );
  }
  return (
    sameText(first, second) ||
    sameItems(first, second) ||
    sameItems(second, first) ||
    sameChoice(first, second, solution?.problem) ||
    sameUndressed(first, second) ||
    sameUndressed(second, first)
  );
}

/** Only one of the two is undressed, so that 5 J is 5 and yet not 5 N. */
function sameUndressed(dressed: string, other: string): boolean {
  const bare = undressed(dressed);
  if (bare === dressed || undressed(other) !== other) return false;
  const read = readAnswer(other);
  return !(read?.form === "value" && read.units.length > 0) && sameText(bare, other);
}

function sameText(a: string, b: string): boolean {
  const [first, second] = [a, b].map((text) => readAnswer(boxedItems(text)?.join(", ") ?? text));
  return first !== null && second !== null && same(first, second);
}

/** Several boxes may be the places of a tuple, or one value in several forms. */
function sameItems(boxes: string, other: string): boolean {
  const items = boxedItems(boxes);
  return (
    items !== null &&
    (sameText(`(${items.join(", ")})`, other) || items.every((item) => sameText(item, other)))
  );
}

/** A choice may be given by its letter, by what the letter stands for, or by both. */
function sameChoice(a: string, b: string, problem = ""): boolean {
  const [first, second] = [choiceIn(a), choiceIn(b)];
  if (first && second) return first.letter === second.letter;
  const [choice, value] = first ? [first, b] : [second, a];
  if (!choice) return false;
  if (sameText(choice.rest, value)) return true;
  const letters = [...optionsOf(problem)].flatMap(([letter, option]) =>
    sameText(plainlySpelt(option), value) ? letter : [],
  );
  return letters.join() === choice.letter;
}

/** A key that equal answers nearly always share and unequal ones seldom do, so that few need comparing. */
export function answerBucket(answer: string): string {
  const read = readAnswer(undressed(plainlySpelt(finalOf(answer).trim())));
  return read ? bucketOf(read) : "";
}

function bucketOf(answer: Answer): string {
  if (answer.form === "text") return answer.text;
  if (answer.form === "collection") return answer.items.map(bucketOf).sort().join();
  const points = samplePoints(unknownsOf(answer.form === "value" ? answer.value : answer.difference));
  if (answer.form === "value") return evaluate(answer.value, points.at(-1)).toPrecision(10);
  // A relation says the same when it is scaled.
  return (
    evaluate(answer.difference, points.at(-1)) / evaluate(answer.difference, points.at(-2))
  ).toPrecision(8);
}
