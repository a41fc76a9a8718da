/**
 * A list of words as the source of a regular expression that matches any one of them. Commas or new lines part
 * the entries. A `*` at a word's end stands for any ending, and `a|b` within a phrase for either word.
 */
export function anyOf(...lists: string[]): string {
  const phrases = lists.flatMap((list) => list.split(/\s*[,\n]\s*/)).filter(Boolean);
  return `(?:${phrases.map((phrase) => phrase.split(" ").map(choiceOf).join(" ")).join("|")})`;
}

function choiceOf(word: string): string {
  const escaped = word.replace(/[.+?^$()[\]{}\\]/g, "\\$&").replaceAll("*", "[a-zà-ÿа-яё]*");
  return word.includes("|") ? `(?:${escaped})` : escaped;
}

/** The words of a list, which commas or white space part. */
export const wordSet = (...lists: string[]): ReadonlySet<string> =>
  new Set(lists.flatMap((list) => list.split(/[\s,]+/)).filter(Boolean));

const LETTER = "[a-zA-ZÀ-ÖØ-öø-ɏА-яЁё]";

/** Anywhere but within a word, in any alphabet. Chinese and Japanese put no spaces between words, so all places pass. */
export const EDGE = `(?!(?<=${LETTER})${LETTER})`;

/** A regular expression from a raw template, which may hold the sources that `anyOf` gives. */
export const pattern = (parts: TemplateStringsArray, ...sources: string[]): RegExp =>
  new RegExp(String.raw(parts, ...sources));
