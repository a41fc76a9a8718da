import { boxed } from "./boxes";
import { declaredChoice, leaningChoice, optionsOf } from "./choices";
import { announcedAbroad, concludedAbroad } from "./other-languages";
import { isCutOff, partsOf } from "./reply";
import {
  announced,
  concluded,
  type Finder,
  findFrom,
  marked,
  TAIL_LENGTH,
  withoutEndToken,
} from "../../solution/stated/statements";
import type { Passage, Span } from "../../solution/types";

const NUMBER_AFTER_HASHES = /^#### *([-$]?\d[\d.,/]*) *$/dgm;
/** Other tags that prompts ask for, and a reply that ends in JSON. */
const OTHER_MARKS = [
  /<(?:final[_ -]?)?answer>([^<]{1,200})<\/(?:final[_ -]?)?answer>/dgi,
  // With more than one word in it, this one holds the working.
  /<solution>\s*([^<\s]{1,40})\s*<\/solution>/dgi,
  /<\|begin_of_box\|>([^<]{1,400})(?:<\|end_of_box\|>|$)/dg,
  /"(?:final_)?answer"\s*:\s*"([^"\\\n]{1,200})"(?=[^{}]{0,400}\}[\s`]*$)/dgi,
  /"(?:final_)?answer"\s*:\s*(-?\d[\d.]*)(?=[^{}]{0,400}\}[\s`]*$)/dgi,
];
const ANSWER_LABEL = /(?:^|\n)[\s*#]*(?:final )?answer[*\s]*:[*\s$\\([]*$/i;
const ONLY_LETTER = /^(?:\\text(?:bf)?\{)?\(?[A-Ja-j]\)?\}?$/;
/** A reply that is little more than its answer: "200", "It is **200**." */
const BARE_REPLY = /^\s*(?:[A-Za-z' ]{0,24}[ :])?[*$]{0,2}(-?\d[\d.,/]*%?)[*$]{0,2}(?: [a-z]+){0,2}\.?\s*$/d;
const ONLY_NUMBER = /^\s*[*$]{0,2}(-?\d+(?:[.,/]\d+)*%?)[*$]{0,2}\s*$/d;
/** A choice is looked for this far back, since a reply may go on to say what is wrong with the others. */
const CHOICE_TAIL_LENGTH = 8000;

/**
 * The final answer, without the markup around it; docs/checks.md has the order of the forms. The reply counts
 * before the thinking, and thinking that was cut off has none. The problem tells whether a letter is asked for.
 */
export function extractAnswer(reasoning: string, problem = ""): Passage | null {
  const text = withoutEndToken(reasoning);
  const parts = partsOf(text);
  const answer = answerWithin(text, parts.reply.start, problem);
  if (answer) return isCutOff(text, parts, answer) ? null : answer;
  if (parts.isOpen) return null;
  if (parts.thinking.end === 0) return findFrom(text, 0, (whole) => spanOf(ONLY_NUMBER.exec(whole)));
  const bare = findFrom(text, parts.reply.start, (reply) =>
    spanOf(reply.length < 200 ? BARE_REPLY.exec(reply) : null),
  );
  if (bare) return bare;
  // A reply that has other numbers and not this one has not taken it over.
  const thought = answerWithin(text.slice(0, parts.thinking.end), 0, problem);
  const reply = text.slice(parts.reply.start);
  return thought && (!/\d/.test(reply) || reply.slice(-300).includes(thought.text)) ? thought : null;
}

function answerWithin(text: string, from: number, problem: string): Passage | null {
  const near = (find: Finder, length = TAIL_LENGTH): Passage | null =>
    findFrom(text, Math.max(from, text.length - length), find);
  const box = findFrom(text, from, boxed);
  const stated = box
    ? overruled(text, box, near(announced))
    : (near(marked) ?? near(afterHashes) ?? near(inOtherMarks) ?? inWords(text, near));
  const hasOptions = optionsOf(problem).size > 1;
  const declared = near(declaredChoice, CHOICE_TAIL_LENGTH);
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

/** A box in the working gives way to a closing line that is labelled as the answer and says something else. */
function overruled(text: string, box: Passage, later: Passage | null): Passage {
  if (!later || later.start < box.end || text.length - later.end > 60 || isProse(later)) return box;
  const between = text.slice(box.end, later.start);
  const isLabelled = ANSWER_LABEL.test(between.slice(-40)) && !/\b(?:question|problem)\W*:/i.test(between);
  return isLabelled && !later.text.includes(box.text) ? later : box;
}

function inWords(text: string, near: (find: Finder) => Passage | null): Passage | null {
  const stated = near(announced);
  // "Answer:" may only open the working.
  const opensWorking =
    stated !== null &&
    /\n\s*\S/.test(text.slice(stated.end)) &&
    (isProse(stated) ||
      (/^\W*answer/i.test(text.slice(0, 20)) && stated.start < 200 && text.slice(stated.end).includes("=")));
  if (stated && !opensWorking) return stated;
  return near(announcedAbroad) ?? near(concludedAbroad) ?? near(concluded) ?? stated;
}

const isProse = ({ text }: Passage): boolean => (text.match(/(?<![\\a-z])[a-z]{2,}/gi)?.length ?? 0) > 2;

/** GSM8K's `#### 18` on a line of its own, whatever follows it. */
const afterHashes: Finder = (text) => spanOf([...text.matchAll(NUMBER_AFTER_HASHES)].at(-1));

const inOtherMarks: Finder = (text) =>
  OTHER_MARKS.reduce<Span | null>((found, mark) => found ?? spanOf([...text.matchAll(mark)].at(-1)), null);

function spanOf(match: RegExpExecArray | null | undefined): Span | null {
  const [start, end] = match?.indices?.[1] ?? [];
  return start === undefined || end === undefined ? null : { start, end };
}
