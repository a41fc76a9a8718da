import { lastBox } from "../../solution/stated/boxes";
import {
  announced,
  type Finder,
  findFrom,
  marked,
  TAIL_LENGTH,
  withoutEndToken,
} from "../../solution/stated/statements";
import { unwrapped } from "../../solution/stated/unwrap";
import type { Passage } from "../../solution/types";
import { declaredChoice, leaningChoice, optionsOf } from "./choices";
import { cleaned, fromJson } from "./clean";
import { calledTheAnswer, closingValue, spanOf } from "./closing";
import { hedgeAround, retoldAround } from "./hedges";
import { announcedAbroad, concludedAbroad } from "./other-languages";
import { isCutOff, partsOf } from "./reply";
import { rowAround } from "./several";

const NUMBER_AFTER_HASHES = /^#### *([-$]?\d[\d.,/]*) *$/dgm;
/** Other tags that prompts ask for, and the "A: 26" of GSM8K's samples. */
const OTHER_MARKS = [
  /<(?:final[_ -]?)?answer>([^<]{1,200})<\/(?:final[_ -]?)?answer>/dgi,
  // With more than one word in it, this one holds the reasoning.
  /<solution>\s*([^<\s]{1,40})\s*<\/solution>/dgi,
  /<\|begin_of_box\|>([^<]{1,400})(?:<\|end_of_box\|>|$)/dg,
  /(?:^|\n)A: ?((?:[^\sA-Za-z]|[a-z] ?=)[^\n]{0,40}|[A-J]\.?)\s*$/dg,
];
const ANSWER_LABEL = /(?:^|\n)[\s*#]*(?:final )?answer[*\s]*:[*\s$\\([]*$/i;
const ONLY_LETTER = /^(?:\\text(?:bf)?\{)?\(?[A-Ja-j]\)?\}?$/;
/** A reply that is little more than its answer: "200", "It is **200**." */
const BARE_REPLY = /^\s*(?:[A-Za-z' ]{0,24}[ :])?[*$]{0,2}(-?\d[\d.,/]*%?)[*$]{0,2}(?: [a-z]+){0,2}\.?\s*$/d;
const ONLY_NUMBER = /^\s*[*$]{0,2}(-?\d+(?:[.,/]\d+)*%?)[*$]{0,2}\s*$/d;
const ONLY_FORMULA = /^\s*(\$[^$=]+\$|\\\([^=]+\\\)|-?\d*\\(?:[dt]?frac|sqrt|pi)[^\s=]*)\.?\s*$/d;
/** A choice is looked for this far back, since a reply may go on to say what is wrong with the others. */
const CHOICE_TAIL_LENGTH = 8000;

/** Where a model that was not stopped begins another problem, or another turn. */
const RUNS_ON =
  /\n[#*[ ]{0,6}(?:Q|Question|Problem|Human|User|Instruction)(?: \d+)?[*\]]{0,2}[:\]][* ]*|<\|(?:endoftext|im_end|eot_id)\|>|<\/s>/g;
const ANSWER_HEADING = /(?:\banswer(?: is:?|\**:\**)|(?:^|\n)#{1,6} (?:final )?answer\n)\s*/gi;
/** The answer is looked for in so much of a reply's end, which bounds the work on a degenerate one. */
const REPLY_LENGTH = 100_000;

/**
 * The final answer, without the markup around it; docs/answers.md has the order of the forms. Thinking holds none.
 * The problem tells whether a letter is asked for.
 */
export function extractAnswer(response: string, problem = ""): { text: string } | null {
  const whole = withoutEndToken(cleaned(response));
  for (const end of [...firstEnds(whole, problem), whole.length]) {
    const text = whole.slice(0, end);
    const parts = partsOf(text);
    const from = Math.max(parts.reply.start, text.length - REPLY_LENGTH);
    const json = fromJson(text.slice(from));
    if (json) return "text" in json ? extractAnswer(json.text, problem) : inField(json.answer);
    const answer = answerWithin(text, from, problem) ?? bareAnswer(text, from, parts.thinking.end > 0);
    if (!answer || isCutOff(text, parts, answer)) continue;
    if (end < whole.length && text.trimEnd().length - answer.end > 80) continue;
    const wider =
      rowAround(text, from, answer) ?? hedgeAround(text, answer, problem) ?? retoldAround(text, answer);
    return { text: wider ? unwrapped(text, wider).text : answer.text };
  }
  return null;
}

/** Where the reply may have ended before it ran on. One that asks itself questions from the start has not. */
function firstEnds(text: string, problem: string): number[] {
  const { reply, isOpen } = partsOf(text);
  const rest = `\n${text.slice(reply.start)}`;
  const ends: number[] = [];
  for (const { 0: label, index } of isOpen ? [] : rest.matchAll(RUNS_ON)) {
    const question = rest.slice(index + label.length, index + label.length + 30);
    const isRestated = label[0] === "\n" && problem.includes(question.trim());
    const isFirst = rest.slice(0, index).trim() === "";
    if (isFirst && !isRestated) break;
    if (ends.push(reply.start + Math.max(0, index - 1)) === 2 || (!isFirst && /\b1\W*$/.test(label))) break;
  }
  return ends;
}

function inField(value: string): { text: string } | null {
  const { text } = findFrom(value, 0, lastBox) ?? unwrapped(value, { start: 0, end: value.length });
  const stated = isProse({ text }) && /\d/.test(text) ? extractAnswer(value) : null;
  return stated ?? (text ? { text } : null);
}

/** After thinking, a reply may be little more than its answer. Without any, it must be the number alone. */
function bareAnswer(text: string, from: number, hasThought: boolean): Passage | null {
  if (text.length - from > 200) return null;
  return findFrom(text, from, (reply) =>
    spanOf((hasThought ? BARE_REPLY : ONLY_NUMBER).exec(reply) ?? ONLY_FORMULA.exec(reply)),
  );
}

function answerWithin(text: string, from: number, problem: string): Passage | null {
  const near = (find: Finder, length = TAIL_LENGTH): Passage | null =>
    findFrom(text, Math.max(from, text.length - length), find);
  const box = findFrom(text, from, lastBox);
  const stated = box
    ? overruled(text, box, near(announced))
    : (near(marked) ?? near(afterHashes) ?? near(inOtherMarks) ?? inWords(text, near, problem));
  const hasOptions = optionsOf(problem).size > 1;
  const declared = near(declaredChoice, CHOICE_TAIL_LENGTH);
  // Of "(A) 1 (B) 2" and "B: 92", the letter is only a part.
  if (
    declared &&
    stated &&
    /^\)?[:.)] ?$/.test(text.slice(declared.end, Math.max(declared.end, stated.start))) &&
    !box
  )
    return unwrapped(text, { start: declared.start, end: stated.end });
  if (
    declared &&
    stated &&
    stated.start <= declared.start &&
    /\([B-J]\)|\b[B-J][.):] /.test(text.slice(declared.end + 1, Math.max(declared.end, stated.end)))
  )
    return stated;
  // "(C) 210" says more than its letter, and "(C)" no less.
  if (declared && stated && stated.start <= declared.start && declared.end <= stated.end)
    return /\d|[=+^]/.test(stated.text) || ONLY_LETTER.test(stated.text) ? stated : declared;
  if (declared && (hasOptions || !stated || declared.start > stated.start || !/\d/.test(stated.text)))
    return declared;
  // Without options, only a letter that comes later can replace a stated answer. Most texts have none.
  if (stated && !hasOptions && !/[A-J]|[a-j][)）]/.test(text.slice(stated.start))) return stated;
  const leaning = near(leaningChoice, CHOICE_TAIL_LENGTH);
  if (!leaning || !stated) return stated ?? (hasOptions || problem === "" ? leaning : null);
  if (box && stated.start <= leaning.start && leaning.end <= stated.end && /\d/.test(stated.text))
    return stated;
  const isNamed = /(?:option|choice|answer)\W{0,12}$/i.test(
    text.slice(Math.max(0, leaning.start - 20), leaning.start),
  );
  return hasOptions || (isNamed && leaning.start > stated.start) ? leaning : stated;
}

/** A box in the reasoning gives way to a closing line that is labelled as the answer and says something else. */
function overruled(text: string, box: Passage, later: Passage | null): Passage {
  if (!later || later.start < box.end || text.length - later.end > 60 || isProse(later)) return box;
  const between = text.slice(box.end, later.start);
  const isLabelled = ANSWER_LABEL.test(between.slice(-40)) && !/\b(?:question|problem)\W*:/i.test(between);
  return isLabelled && !later.text.includes(box.text) ? later : box;
}

function inWords(text: string, near: (find: Finder) => Passage | null, problem: string): Passage | null {
  const stated = near(bareLatex) ?? near(announced);
  // "Answer:" may only open the reasoning.
  const opensReasoning =
    stated !== null &&
    /\n\s*\S/.test(text.slice(stated.end)) &&
    (isProse(stated) ||
      (/^\W*answer/i.test(text.slice(0, 20)) && stated.start < 200 && text.slice(stated.end).includes("=")));
  if (stated && !opensReasoning) return stated;
  return (
    near(announcedAbroad) ??
    near(concludedAbroad) ??
    near(calledTheAnswer) ??
    near((tail) => closingValue(tail, problem)) ??
    stated
  );
}

const isProse = ({ text }: { text: string }): boolean =>
  (text.match(/(?<![\\a-z])[a-z]{2,}/gi)?.length ?? 0) > 2;

/** GSM8K's `#### 18` on a line of its own, whatever follows it. */
const afterHashes: Finder = (text) => spanOf([...text.matchAll(NUMBER_AFTER_HASHES)].at(-1));

const inOtherMarks: Finder = (text) =>
  OTHER_MARKS.reduce<ReturnType<Finder>>(
    (found, mark) => found ?? spanOf([...text.matchAll(mark)].at(-1)),
    null,
  );

/** LaTeX without delimiters after "# Answer", whose commands are not words of prose. */
const bareLatex: Finder = (text) => {
  const heading = text.includes("\\") ? [...text.matchAll(ANSWER_HEADING)].at(-1) : undefined;
  if (!heading) return null;
  const start = heading.index + heading[0].length;
  const [formula] = text.slice(start).split(/\n\n|\.\s/);
  const words =
    formula.replace(/\\(?:text\w*|begin|end|mbox) ?\{[^{}]*\}|\\[a-zA-Z]+/g, " ").match(/[a-z]{3,}/gi) ?? [];
  const isBare = /\\[a-z]/.test(formula) && !/(?<!\\)\$|\\[([]/.test(formula) && words.length < 2;
  return isBare ? { start, end: start + formula.length } : null;
};
