import { closingBrace } from "../../solution/stated/boxes";
import { concluded } from "../../solution/stated/statements";
import { unwrapped } from "../../solution/stated/unwrap";
import type { Span } from "../../solution/types";
import { NUMBER_IN_WORDS } from "../number-words";

// Answers that nothing marks as such: what the closing sentence comes to.

const NUMBER = String.raw`(?<![\w.^/])[-−]?(?:\\?[$€£])?(?:\d+(?:,\d{3})*(?:\.\d+)?|\.\d+)(?:\/\d+|:\d\d)?(?:\\?%| (?:million|billion|thousand)\b)?`;
const FORMULA = String.raw`\\\((?:(?!\\\))[^\n]){1,200}\\\)|\\\[(?:(?!\\\])[^]){1,200}\\\]|\$\$[^$]{1,200}\$\$|\$[^$\n]{1,200}\$(?!\d)`;
const COMES_TO = String.raw`(?:[=≈]|>>|\b(?:is|are|was|be|equals?|equal to|gives?|giving|gets?|yields?|yielding|makes|leaves|(?:comes|simplifies|amounts|evaluates|adds up) to|results? in|total of)\b:?)(?: (?:us|you|always|indeed|just|simply|then|therefore|exactly|about|approximately|not))*`;
const UNIT = String.raw`(?: (?!(?:and|or|plus|minus|times|multiplied|divided|by|to|the|which|so|then|but|x)\b)[a-z]+){0,3}`;
const RESULT = new RegExp(
  String.raw`${COMES_TO}\s*[*_]{0,2}(${FORMULA}|${NUMBER}|${NUMBER_IN_WORDS})[*_]{0,2}(${UNIT})([.!]?)[*_]{0,2}$`,
  "d",
);
const ONLY_FORMULA = new RegExp(String.raw`(${FORMULA})\.?$`, "d");
const VALUES = new RegExp(String.raw`${NUMBER}(?![\w-]|\.\d)|(?!one\b)${NUMBER_IN_WORDS}`, "g");
/** "Thus, the engine's name is **Blue Heron**." */
const NAMED =
  /(?:\b(?:is|was|are|were|\w+ing):? \*\*([^*\d\n]{2,60})\*\*|\b(?:is|was) (\p{Lu}\p{Ll}+(?: \p{Lu}\p{Ll}+){0,3}))\.?$/du;
const CONCLUDES = /^[\s*#>-]*(?:so|thus|therefore|hence)\b/i;
/** The writer is about to do more, or only supposes. */
const GOES_ON =
  /^\W*(?:step \d+\W+)?(?:if|suppose|assume|let|next|now,? (?:we|let|I)|wait|but wait|alternatively)\b|\b(?:let['’]s|we (?:need|will|must|have to|can now))\b/i;
const SIGNS_OFF =
  /^\W*(?:I hope|hope|let me know|feel free|this is (?:the|our|a)|that is (?:the|our)|that['’]s (?:it|all)|done)\b/i;
const SENTENCE_GAP = /\n+(?![^\n]*\\\]|\\\[|\$\$)|(?<=[.!?]) +/g;

/** "204 minutes is the answer", as the source of a pattern that follows the value. */
export const IS_THE_ANSWER = String.raw`[*$]{0,2}(?: [a-z]+){0,2} (?:is|would be|must be|should be) (?:indeed )?(?:the|our|my) (?:(?:final|correct|right) )?answer\b`;
const ANSWER_LAST = new RegExp(`(${FORMULA}|${NUMBER})${IS_THE_ANSWER}`, "dg");

export function spanOf(match: RegExpExecArray | null | undefined, offset = 0): Span | null {
  const [start, end] = match?.indices?.slice(1).find(Boolean) ?? [];
  return start === undefined || end === undefined ? null : { start: offset + start, end: offset + end };
}

export const calledTheAnswer = (text: string): Span | null =>
  text.includes(" answer") ? spanOf([...text.matchAll(ANSWER_LAST)].at(-1)) : null;

/** The value that a finished text closes with. One that stops in mid-calculation has none. */
export function closingValue(text: string, problem: string): Span | null {
  let body = text.trimEnd();
  const starts = [0, ...[...body.matchAll(SENTENCE_GAP)].map((gap) => gap.index + gap[0].length)];
  let start = starts.pop()!;
  if (start > 0 && /^\D*[.!]$/.test(body.slice(start)) && SIGNS_OFF.test(body.slice(start)))
    [body, start] = [body.slice(0, start).trimEnd(), starts.pop()!];
  const sentence = body.slice(start);
  if (/\\[([](?![^]*\\[)\]])/.test(body.slice(-400)) || body.endsWith(" *")) return null;
  const name = CONCLUDES.test(sentence) && spanOf(NAMED.exec(sentence), start);
  if (name) return name;
  const result = RESULT.exec(sentence);
  const conclusion = concluded(body);
  if (conclusion) {
    const isPartOfWord = /^(?:st|nd|rd|th)?-[a-z]/.test(body.slice(conclusion.end));
    // "Therefore, 7" was going to be "Therefore, 7 + 6 = 13."
    const isBrokenOff = /\d$/.test(body) && !result && !/[=:]\s*\S+$/.test(sentence);
    const isOperand = /^ ?(?:[+*×/÷=]|- )(?!\*)/.test(body.slice(conclusion.end)) && result;
    if (!isPartOfWord && !isBrokenOff && !isOperand) return conclusion;
  }
  if (GOES_ON.test(sentence)) return null;
  // Without a full stop, words after the value may be the start of more.
  if (result && (result[3] || !/ \w+ /.test(result[2]))) return resultIn(body, spanOf(result, start)!);
  const formula = spanOf(ONLY_FORMULA.exec(sentence), start);
  if (formula && body.slice(formula.start, formula.end).includes("=")) return resultIn(body, formula);
  return /[.!]\**$/.test(sentence) ? onlyNewValue(sentence, start, problem) : null;
}

/** What follows a formula's last equals sign, unless the formula is an equation yet to be solved. */
function resultIn(text: string, formula: Span): Span | null {
  const { start, end, text: inner } = unwrapped(text, formula);
  const sign = inner.lastIndexOf("=");
  const left =
    sign < 0 ? text.slice(Math.max(0, formula.start - 24), formula.start) : inner.slice(0, sign + 1);
  const isEquation = /(?:\d[a-z]|\b[a-z] ?[-+^*/] ?\w+|[-+*/] ?[a-z])(?: ?[-+] ?\w+)? ?= ?$/.test(left);
  return isEquation || closingBrace(inner, sign + 1) !== null ? null : { start: start + sign + 1, end };
}

/** "Tom has 42 pens.": the one value that the problem does not give, in a sentence about what it asks. */
function onlyNewValue(sentence: string, offset: number, problem: string): Span | null {
  const question = problem.slice(-1000).toLowerCase();
  const given = new Set(question.match(VALUES));
  const values = [...sentence.matchAll(VALUES)].filter(
    ({ 0: value, index }) => !given.has(value) && !/step $/i.test(sentence.slice(0, index)),
  );
  const asked = new Set(
    question
      .trim()
      .split(/[.?!]\s/)
      .at(-1)!
      .match(/[a-z]{4,}/g),
  );
  const isAbout = sentence
    .toLowerCase()
    .match(/[a-z]{4,}/g)
    ?.some((word) => asked.has(word));
  if (values.length !== 1 || !isAbout || /[\\^=]|^\W*(?:first|each|every)\b/i.test(sentence)) return null;
  return { start: offset + values[0].index, end: offset + values[0].index + values[0][0].length };
}
