import { optionsOf } from "./extract/choices";
import type { Solution } from "../solution/types";
import { readAnswer } from "./read/forms";
import { choiceIn } from "./read/spellings";
import { answersEqual } from "./compare/equal";

const YES_OR_NO = /^\W*(yes|no)(?:\W*$|[,.;:!] )/i;
const ARTICLES = new Set(["a", "an", "the"]);
/** A longer answer is a description, which other words may give as well. */
const MOST_WORDS_IN_NAME = 3;

function wordsOf(text: string): string[] {
  const words =
    text
      .replace(/\\[a-z]+/g, " ")
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? [];
  return ARTICLES.has(words[0] ?? "") && words.length > 1 ? words.slice(1) : words;
}

/** A name or a phrase, as against a number, a formula or the letter of a choice. */
function isInWords(gold: string): boolean {
  const bare = gold.replace(/\\(?:text|textbf|mathrm|boxed)\b/g, "");
  const isText = readAnswer(gold)?.form === "text" || /\p{Lo}/u.test(bare);
  return isText && /\p{L}{2}/u.test(bare) && !/[\\=^+<>]|^\W*\d|^\s*[-−]/.test(bare);
}

/** The gold answer is a letter, the answer is not, and the options that would link the two are not in the problem. */
function isUnknownOption(answer: string, gold: string, solution?: Solution): boolean {
  return (
    /^\(?[A-J]\)?$/.test(gold.trim()) &&
    !choiceIn(answer) &&
    !/^\W*(?:[A-J]\W*)+$/.test(answer) &&
    solution !== undefined &&
    optionsOf(solution.problem).size === 0
  );
}

/**
 * Whether an answer is right. Null where the gold answer is in words and only a reader could tell, as with "Richmond
 * River" for "Richmond", or is the letter of an option that we were not shown.
 */
export function gradeAnswer(answer: string, gold: string, solution?: Solution): boolean | null {
  if (answersEqual(answer, gold, solution)) return true;
  if (isUnknownOption(answer, gold, solution)) return null;
  if (!isInWords(gold)) return false;
  const [given, wanted] = [answer, gold].map(wordsOf);
  if (isInWords(answer) && given.join(" ") === wanted.join(" ")) return true;
  const said = YES_OR_NO.exec(answer)?.[1].toLowerCase();
  if (said && YES_OR_NO.test(wanted.join(" "))) return said === wanted[0];
  const areNames = Math.max(given.length, wanted.length) <= MOST_WORDS_IN_NAME;
  // Some scripts leave no spaces between words.
  const overlap = given.some((word) => wanted.some((other) => word.includes(other) || other.includes(word)));
  return areNames && !overlap ? false : null;
}
