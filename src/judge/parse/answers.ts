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
const holdsNoWords = (text: string): boolean => !/[\p{L}\p{N}]/u.test(text.replace(/<\/?\w+>/g, ""));

/** RM-R1's `<answer>[[A]]</answer>`. It counts at the end of the reply or on a line of its own, not in passing. */
export const TAGGED_ANSWER: AnswerFormat = {
  opener: "<answer>[[",
  closer: "]]",
  find({ visible, offset }) {
    const matches = [...visible.matchAll(ANSWER_ELEMENT)];
    const endOf = (match: RegExpExecArray): number => match.index + match[0].length;
    const labelOf = (match: RegExpExecArray): string => (match[1] ?? match[2]).toLowerCase();
    const isTagged = (match: RegExpExecArray): boolean => match[1] !== undefined;
    const at = matches.findLastIndex((match, index) => {
      if (index === matches.length - 1 && holdsNoWords(visible.slice(endOf(match)))) return true;
      const before = visible.slice(visible.lastIndexOf("\n", match.index) + 1, match.index);
      const after = visible.slice(endOf(match)).split("\n", 1)[0];
      return isTagged(match) && holdsNoWords(before.replace(/\w*\s?\w+:/, "")) && holdsNoWords(after);
    });
    if (at < 0) return null;
    // "[[A]] or [[B]]" repeats the instructions and decides nothing.
    const previous = matches[at - 1];
    const isUndecided =
      previous &&
      isTagged(previous) === isTagged(matches[at]) &&
      labelOf(previous) !== labelOf(matches[at]) &&
      holdsNoWords(visible.slice(endOf(previous), matches[at].index).replace(/\b(?:or|and)\b/i, ""));
    return isUndecided ? null : { label: labelOf(matches[at]), start: offset + matches[at].index };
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
