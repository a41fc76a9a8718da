import type { Passage, Span } from "../types";
import { lastBox } from "./boxes";
import { unwrapped } from "./unwrap";

// The plainest ways in which English states an answer. This folder is frozen, because trained models count what
// `statedAnswer` finds in a last step. The grader builds on it, and a new way belongs in src/answers/extract/.

const HASHES = /(?:^|\s)####[ \t]*(\S[^\n]*)\s*$/;
const ANSWER_TAG = /<answer>([^<]{1,400})<\/answer>/g;
const ANNOUNCEMENT =
  /\banswer(?: to (?:the|this|your) (?:question|problem))?(?: (?:is|would be|should be|will be)\b[*_]*:?|[*_]*\s?[:=])|^#{1,6} (?:final )?answer[ \t]*$/gim;
const CONCLUDING =
  /^[\s*#>-]*(?:step \d+[:.]\s*)?(?:so|thus|therefore|hence|finally|this means|conclusion|in (?:total|conclusion|summary))\b/i;
const MATH = String.raw`\\\[[^]{1,400}?\\\]|\\\([^]{1,400}?\\\)|\$\$[^$]{1,400}\$\$|(?<!\\)\$(?!\s)(?:\\\$|[^$\n]){1,400}(?<![\s\\])\$(?!\d)`;
const NUMBER = String.raw`(?<![\w.])[-−]?(?:\\?\$)?(?:\d+(?:,\d{3})*(?:\.\d+)?|\.\d+)(?:\/\d+|:\d\d)?(?:\\?%| (?:million|billion|thousand)\b)?`;
const VALUE = new RegExp(String.raw`\*\*[^*\n]*\d[^*\n]*\*\*|${MATH}|${NUMBER}`, "g");
const RESULT = new RegExp(String.raw`=\s*(${NUMBER})`, "g");
const LEADS_TO_DISPLAY = /^[^\n]*\s*(?:\\\[|\$\$)(?:(?!\\\[)[^$])*(?:\\\]|\$\$)\.?$/;
const SENTENCE = new RegExp(String.raw`^(?:${MATH}|(?![.!?](?:\s|$)|,? (?:because|since|which|as)\b)[^\n])+`);
/** "x = 2 or x = 3" is one answer. */
const VALUES_NAMED =
  /(?:\$|\\\( ?)?\b[a-z] ?= ?[^=,\s]+(?: ?\\\))?(?:(?:,|,? and|,? or) (?:\$|\\\( ?)?[a-z] ?= ?[^=,\s]+(?: ?\\\))?)+\s*$/;
/** What a model's raw output may end with. */
const END_TOKEN = /(?:\s*(?:<[|｜][^<>\s]+[|｜]>|<\/s>|<end_of_turn>))+\s*$/;
/** An answer is stated near the end; looking no further bounds the work on a long trace. */
export const TAIL_LENGTH = 2000;

export const withoutEndToken = (text: string): string =>
  text.slice(0, text.length - (END_TOKEN.exec(text.slice(-60))?.[0].length ?? 0));

export type Finder = (text: string) => Span | null;

/** What a finder finds from a place on, without its markup. */
export function findFrom(text: string, offset: number, find: Finder): Passage | null {
  const found = find(text.slice(offset));
  const answer = found && unwrapped(text, { start: offset + found.start, end: offset + found.end });
  return answer?.text ? answer : null;
}

/** The answer that one step states: in its last box, else after `####` or in a tag, else in words. */
export function statedAnswer(step: string): Passage | null {
  const text = withoutEndToken(step);
  const thinkingEnd = text.lastIndexOf("</think>");
  const within = (part: string, from: number): Passage | null =>
    [marked, announced, concluded].reduce(
      (found, find) => found ?? findFrom(part, Math.max(from, part.length - TAIL_LENGTH), find),
      findFrom(part, from, lastBox),
    );
  if (thinkingEnd < 0) return within(text, 0);
  return within(text, thinkingEnd + "</think>".length) ?? within(text.slice(0, thinkingEnd), 0);
}

export function marked(text: string): Span | null {
  const hashes = HASHES.exec(text.trimEnd());
  // "#### Step 3" and "#### Conclusion" are Markdown headings.
  const isHeading = hashes && /^[*\s]*(?:[A-Z][a-z]{2}|\d+\. )/.test(hashes[1]);
  const match = (isHeading ? null : hashes) ?? [...text.matchAll(ANSWER_TAG)].at(-1);
  if (!match) return null;
  const start = match.index + match[0].lastIndexOf(match[1]);
  return { start, end: start + match[1].length };
}

export function announced(text: string): Span | null {
  const match = [...text.matchAll(ANNOUNCEMENT)].at(-1);
  if (!match) return null;
  const after = match.index + match[0].length;
  const start = after + /^(?:[*_]{2}(?=\s))?[\s:]*/.exec(text.slice(after))![0].length;
  const sentence = SENTENCE.exec(text.slice(start))?.[0];
  if (!sentence || /^(?:not|correct|incorrect|wrong|right)\b/i.test(sentence)) return null;
  const isProse = (sentence.replace(VALUE, "").match(/[a-z]{2,}/gi) ?? []).length > 2;
  const value = (isProse && valueIn(sentence)) || { start: 0, end: sentence.length };
  return { start: start + value.start, end: start + value.end };
}

/** The value in a closing "Therefore, …", or in a closing sentence that repeats a result just worked out. */
export function concluded(text: string): Span | null {
  const body = text.trimEnd();
  if (!/[.!*$)\]\d]$/.test(body)) return null;
  const lineStart = body.lastIndexOf("\n") + 1;
  const starts = [0, ...[...body.matchAll(/\n+|(?<=[.!?]) +/g)].map((gap) => gap.index + gap[0].length)];
  const conclusion = starts.findLast(
    (at) =>
      CONCLUDING.test(body.slice(at, at + 60)) && (at >= lineStart || LEADS_TO_DISPLAY.test(body.slice(at))),
  );
  const start = conclusion ?? starts.at(-1)!;
  const sentence = body.slice(start);
  const results = [...body.slice(0, start).matchAll(RESULT)].map((match) => digitsOf(match[1]));
  const value = valueIn(sentence, results);
  const isRepeat =
    value &&
    /^[^=]*[.!]\**$/.test(sentence) &&
    results.includes(digitsOf(sentence.slice(value.start, value.end)));
  return value && (conclusion !== undefined || isRepeat)
    ? { start: start + value.start, end: start + value.end }
    : null;
}

const digitsOf = (number: string): string => number.replace(/\.0+$|[^\d./]/g, "");

/** The value that a sentence is about: the bold one, else the latest result, else the one after its last verb. */
function valueIn(sentence: string, results: string[] = []): Span | null {
  const named = VALUES_NAMED.exec(sentence);
  if (named && /\b(?:and|or)\b/.test(named[0])) return { start: named.index, end: sentence.length };
  const values = [...sentence.matchAll(VALUE)];
  const follows = (value: RegExpExecArray, words: RegExp): boolean =>
    words.test(sentence.slice(Math.max(0, value.index - 30), value.index));
  const chosen =
    values.findLast((value) => value[0].startsWith("**")) ??
    values.findLast((value) => follows(value, /(?:\b(?:is|be|total of)|=):?\s*$/)) ??
    values.findLast((value) => digitsOf(value[0]) === results.at(-1)) ??
    values.findLast((value) => follows(value, /\b(?:are|was|were):?\s*$/)) ??
    values.findLast(
      (value) => !follows(value, /\b(?:in|after|for|over|on|within|at|all|the|of|from|per|by|step|an?) $/i),
    ) ??
    values.at(-1);
  if (!chosen) return null;
  const span = { start: chosen.index, end: chosen.index + chosen[0].length };
  const inner = unwrapped(sentence, span);
  const within = chosen[0].startsWith("**") ? valueIn(inner.text) : null;
  if (within) return { start: inner.start + within.start, end: inner.start + within.end };
  return { start: inner.start + inner.text.lastIndexOf("=") + 1, end: inner.end };
}
