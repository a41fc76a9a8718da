import { readAnswer } from "../read/forms";
import { asProse, normalised } from "../read/normalise";
import type { Verdict } from "./verdict";

const YES_OR_NO = /^\W*(yes|no|true|false)(?:\W*$|[,.;:!] )/i;
const ARTICLES = new Set(["a", "an", "the"]);
/** All that differs between "n is odd" and "any odd number". */
const QUANTIFYING = /^(?:[a-z]|all|any|every|for|when|is|must|be|numbers?|integers?|values?|of)$/;
/** A longer answer is a description, which other words may give as well. */
const MOST_WORDS_IN_NAME = 3;
/** "Petya will win", "The winner is Petya". */
const NAMES_ONE = [
  /^(?!(?:It|There|This|That|He|She|They|One)\b)((?:The )?\p{L}+(?: \p{L}+)?) (?:will|wins?|has (?:a|the) winning|is (?:the|right|correct|\p{L}+er)\b)/u,
  /^(?:The|It|They)\b[\p{L} ]* (?:is|are) (\p{L}+(?: \p{L}+){0,2})$/u,
];

const proseOf = (text: string): string => asProse(normalised(text));

function wordsOf(text: string): string[] {
  const words =
    text
      .replace(/\\[a-z]+/g, " ")
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? [];
  return words.length > 1
    ? words.filter((word, at) => word !== "and" && (at === words.length - 1 || !ARTICLES.has(word)))
    : words;
}

/** A name or a phrase, as against a number, a formula or the letter of a choice. */
export function isInWords(text: string): boolean {
  const prose = proseOf(text);
  const isText = readAnswer(text)?.form === "text" || /\p{Lo}/u.test(prose);
  return isText && /\p{L}{2}/u.test(prose) && !/[\\=^+<>]|^\W*\d|^-/.test(prose);
}

function saysYes(text: string): boolean | undefined {
  const word = YES_OR_NO.exec(text)?.[1];
  return word ? /yes|true/i.test(word) : undefined;
}

/** Compares an answer with a gold answer in words. Null where only a reader could tell, as with "Loire River" for "Loire". */
export function sameWords(answer: string, gold: string): Verdict {
  const [said, meant] = [answer, gold].map(proseOf);
  const [given, wanted] = [said, meant].map(wordsOf);
  if (isInWords(answer) && given.join(" ") === wanted.join(" ")) return true;
  const [kind, goldKind] = [given, wanted].map((words) =>
    words.filter((word) => !QUANTIFYING.test(word)).join(" "),
  );
  if (kind === goldKind && /^(?:odd|even|prime)$/.test(kind) && !/[\\=<>]/.test(said)) return true;
  if (given.includes("or") && !wanted.includes("or") && given.length < 12) return false;
  const [yes, goldYes] = [said, meant].map(saysYes);
  if (yes !== undefined && goldYes !== undefined) {
    const takesBoth =
      given.some((word, at) => at > 0 && at < 3 && saysYes(word) === !yes) && given.length < 5;
    // Two that both go on may still differ in what follows.
    return !takesBoth && yes === goldYes && (given.length === 1 || wanted.length === 1 || null);
  }
  const subjectOf = (sentence: string): string | undefined =>
    /\b(?:not|never|no|neither|lose|or)\b/i.test(sentence)
      ? undefined
      : NAMES_ONE.map((frame) => frame.exec(sentence)?.[1]).find(Boolean);
  const [first, second] = [said, meant].map((sentence) => wordsOf(subjectOf(sentence) ?? sentence).join(" "));
  if (first === second && Math.min(given.length, wanted.length) <= MOST_WORDS_IN_NAME && isInWords(answer))
    return true;
  if (yes !== undefined || goldYes !== undefined) return null;
  if (!isInWords(answer) || Math.max(given.length, wanted.length) > MOST_WORDS_IN_NAME) return null;
  // Some scripts leave no spaces between words, and a word may be inflected or translated.
  const isAkin = (a: string, b: string): boolean =>
    a.includes(b) || b.includes(a) || a.slice(0, 5) === b.slice(0, 5);
  return given.some((word) => wanted.some((other) => isAkin(word, other))) ? null : false;
}
