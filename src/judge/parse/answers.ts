import { lastMatch, type MarkedText } from "./marked-text";

/** The closing verdict of a reply, in lower case, and where its marker starts in the reply. */
export interface WrittenAnswer {
  label: string;
  start: number;
}

/** How a grammar's verdict is written: `opener`, one of the labels, `closer`. */
export interface AnswerFormat {
  opener: string;
  closer: string;
  find(body: MarkedText): WrittenAnswer | null;
}

const LABEL = String.raw`(?:step |chatbot |response )?(\w{1,9})`;
const ANSWER_ELEMENT = new RegExp(
  String.raw`(?:<answer>\s*){1,3}\[{0,2}\s?${LABEL}\s?(?:\]{0,2}\s*<\/answer>|\]\])|\[\[([AB]|none)\]\]`,
  "gi",
);
const NEARBY = 80;

const holdsNoWords = (text: string): boolean => !/[\p{L}\p{N}]/u.test(text.replace(/<\/?\w+>/g, ""));
const endOf = (match: RegExpExecArray): number => match.index + match[0].length;
const isTagged = (match: RegExpExecArray): boolean => match[1] !== undefined;
const labelOf = (match: RegExpExecArray): string => (match[1] ?? match[2]).toLowerCase();

/** A caption such as "Final verdict:" may share the line. */
function standsAlone(match: RegExpExecArray, text: string): boolean {
  const before = text
    .slice(Math.max(0, match.index - NEARBY), match.index)
    .split("\n")
    .at(-1)!;
  const after = text.slice(endOf(match), endOf(match) + NEARBY).split("\n")[0];
  return holdsNoWords(after) && holdsNoWords(before.replace(/\b(?:\w+ )?\w+\**:/, ""));
}

/** "[[A]] or [[B]]" repeats the instructions and decides nothing. */
function areAlternatives(first: RegExpExecArray, second: RegExpExecArray, text: string): boolean {
  const between = text.slice(endOf(first), second.index).replace(/\b(?:or|and)\b/i, "");
  return isTagged(first) === isTagged(second) && labelOf(first) !== labelOf(second) && holdsNoWords(between);
}

/** RM-R1's `<answer>[[A]]</answer>`. It counts at the end of the reply or on a line of its own, not in passing. */
export const TAGGED_ANSWER: AnswerFormat = {
  opener: "<answer>[[",
  closer: "]]",
  find({ visible, offset }) {
    const matches = [...visible.matchAll(ANSWER_ELEMENT)];
    const endsReply = matches.length > 0 && holdsNoWords(visible.slice(endOf(matches[matches.length - 1])));
    const at = endsReply
      ? matches.length - 1
      : matches.findLastIndex((match) => isTagged(match) && standsAlone(match, visible));
    if (at < 0 || (at > 0 && areAlternatives(matches[at - 1], matches[at], visible))) return null;
    return { label: labelOf(matches[at]), start: offset + matches[at].index };
  },
};

function lastOf(pattern: RegExp): AnswerFormat["find"] {
  return ({ visible, offset }) => {
    const match = lastMatch(visible, pattern);
    return match ? { label: match[1].trim().toLowerCase(), start: offset + match.index } : null;
  };
}

/** ThinkPRM's closing question, answered with " Yes" or " No". */
export const CLOSING_QUESTION: AnswerFormat = {
  opener: "Is the solution correct?",
  closer: "",
  find: lastOf(/Is the solution correct\?[\s*]*(yes|no)\b/gi),
};

/** The ProcessBench critic's last `\boxed{}`. */
export const BOXED_INDEX: AnswerFormat = {
  opener: "\\boxed{",
  closer: "}",
  find: lastOf(/\\boxed\{([^}]{0,200})\}/g),
};
