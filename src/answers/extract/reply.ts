import type { Span } from "../../solution/types";

const OPENS_THINKING = /<think(?:ing)?>|<\|channel\|>analysis/g;
const CLOSES_THINKING = /<\/think(?:ing)?>|<\|channel\|>final<\|message\|>|assistantfinal/g;
const MUSES =
  /(?:^|[\n.?] ?)(?:But )?(?:[Ww]ait|Hmm|Alternatively|Hold on|[Ll]et me (?:check|think|try|verify|double))/g;
const ENDS_SENTENCE = /(?:[.!。！]["'”’)*_]*|\\\]|\\\)|\$|```|\*\*|<\/\w+>|\})\s*$/;
const HEDGES = /\b(?:perhaps|maybe|might|could|probably|guess)\b/i;
/** So many musings make a text a model's thinking, even with no tag around it. */
const MUSINGS_OF_A_TRACE = 3;
/** An answer further than this from the end of the thinking was not its last word. */
const LAST_WORDS = 200;

export interface Parts {
  /** Empty where no tag closes it. */
  thinking: Span;
  reply: Span;
  /** Whether a tag opens the thinking and none closes it. */
  isOpen: boolean;
}

export function partsOf(text: string): Parts {
  const mayHaveTags = text.includes("<") || text.includes("assistantfinal");
  const [opening, closing] = [OPENS_THINKING, CLOSES_THINKING].map((tag) =>
    mayHaveTags ? [...text.matchAll(tag)].at(-1) : undefined,
  );
  return {
    thinking: { start: 0, end: closing?.index ?? 0 },
    reply: { start: closing ? closing.index + closing[0].length : 0, end: text.length },
    isOpen: opening !== undefined && opening.index > (closing?.index ?? -1),
  };
}

const musingsIn = (text: string): number => text.match(MUSES)?.length ?? 0;

/** Whether a text is thinking that was stopped before it came to an end, so that `answer` is only a candidate. */
export function isCutOff(text: string, { thinking, isOpen }: Parts, answer: Span): boolean {
  if (!isOpen && (thinking.end > 0 || musingsIn(text) < MUSINGS_OF_A_TRACE)) return false;
  const before = text
    .slice(Math.max(0, answer.start - 80), answer.start)
    .split(/[.?\n]\s/)
    .at(-1)!;
  const after = text.slice(answer.end).trimEnd();
  const lead = text.slice(Math.max(0, answer.start - 120), answer.start);
  const isDeclared = isOpen
    ? /\\boxed|final answer|<answer>|####/i.test(lead + text.slice(answer.start, answer.start + 8))
    : /\\boxed|answer|####|\b(?:therefore|thus|hence)\b/i.test(lead) ||
      /\bis the (?:\w+ )?answer/.test(after.slice(0, 60));
  const stopsShort = /\p{L}/u.test(after) && !ENDS_SENTENCE.test(after.slice(-20));
  const goesOn = after.length > LAST_WORDS || musingsIn(after) > 0 || (isOpen && /[.?]\s+\p{L}/u.test(after));
  return !isDeclared || stopsShort || goesOn || HEDGES.test(before);
}
