import type { Solution } from "../solution/types";
import { sum } from "../support/numbers";
import { candidatesIn } from "./candidates";
import { loopsIn } from "./loops";
import { sectionsOf } from "./sections";
import type { Loop, Trace } from "./types";

/** From either size on, a solution is read as a trace even if it has no thinking. */
const LONG = { steps: 30, characters: 8000 };
/** An ordinary solution that comes to an end is searched for loops only if this many of its steps are copies. */
const COPIES = 4;
/** A reply this short needs no full stop. */
const BARE_REPLY = 40;
const MOST_LOOPS = 8;
const OPENS = /<think(?:ing)?>/;
const CLOSES = /<\/think(?:ing)?>/g;
const ENDS_WELL =
  /(?:[.!?。！？]["'”’)*_]*|\\\]|\\\)|\$|```|\*\*|<\/\w+>|\|>|\\end\{\w+\*?\}|\\boxed\{.*\})\s*$/;
const DECLARES = /\\boxed|####|answer|答案|\b(?:therefore|thus|hence)\b/i;
const FINAL_HEADING = /^[#*\s]*final answer\b/i;

/** What is known of a solution besides its steps. */
export interface Written {
  /** With its thinking tags, which the steps leave out. */
  text?: string;
  answer: string | null;
  /** The file's own word, as from a `finish_reason`. */
  isCutOff?: boolean;
}

/** Whether a text ends in mid-sentence. */
export const stopsShort = (text: string): boolean => !ENDS_WELL.test(text.slice(-200));

/** The shape of a long or thinking trace; nothing for an ordinary solution, unless it loops or was cut off. */
export function traceOf({ problem, steps }: Solution, written: Written): Trace | undefined {
  if (steps.length === 0) return undefined;
  const { text = "", answer } = written;
  const characters = sum(steps.map((step) => step.length));
  const closing = text.includes("</think") ? [...text.matchAll(CLOSES)].at(-1) : undefined;
  const isLong = steps.length >= LONG.steps || characters >= LONG.characters;
  const isOpen = OPENS.test(closing ? text.slice(closing.index) : text);
  const isUnfinished = stopsShort(steps.at(-1)!);
  const isTrace = isLong || isOpen || closing !== undefined || written.isCutOff;
  if (!isTrace && answer !== null && !isUnfinished && steps.length - new Set(steps).size < COPIES)
    return undefined;

  const thought = closing ? stepsBefore(closing.index, text, steps) : steps.length;
  const isAnswered = answer !== null && steps.at(-1)!.includes(answer);
  const hasEnded = !isUnfinished && (isAnswered || (!isOpen && countsToGoal(problem, steps)));
  const loops = loopsOf(steps, thought, hasEnded).map((loop) => {
    const share = sum(steps.slice(loop.start, loop.end).map((step) => step.length)) / characters;
    return { ...loop, share: Math.round(share * 100) / 100 };
  });
  if (!isTrace && loops.length === 0) return undefined;

  const isEndless = loops.at(-1)?.end === steps.length && !hasEnded;
  const lastWords = steps
    .slice(-2)
    .join("\n")
    .slice(-120 - (answer?.length ?? 0));
  const isAnswerLast = answer !== null && lastWords.includes(answer) && DECLARES.test(lastWords);
  const breaksOff = isOpen
    ? isUnfinished || !isAnswerLast
    : isUnfinished && !isAnswerLast && (!closing || (answer === null && steps.at(-1)!.length > BARE_REPLY));
  const cutOff = written.isCutOff ?? (isEndless || breaksOff);
  const inRepeat = (step: number): boolean =>
    loops.some((loop) => step >= loop.repeats_from && step < loop.end);
  const once = steps.map((step, at) => (inRepeat(at) ? "" : step));
  const { answers, firstAt } = candidatesIn(problem, once, cutOff && !closing ? null : answer, thought);
  const after =
    firstAt === null ? null : sum(steps.slice(firstAt + 1).map((step) => step.length)) / characters;
  return {
    sections: sectionsOf(steps, { loops, reply: replyOf(steps, thought, cutOff), answerFirstAt: firstAt }),
    loops,
    loop_start: loops.toSorted((a, b) => b.share - a.share)[0]?.start ?? null,
    cut_off: cutOff,
    answers,
    answer_first_at: firstAt,
    share_after_answer: after === null ? null : Math.round(after * 100) / 100,
  };
}

/** A count, as of days, has come to its end if it stops at a number that the problem names. */
function countsToGoal(problem: string, steps: string[]): boolean {
  const numbersIn = (text = ""): string[] => text.match(/\d+/g) ?? [];
  const [last, before] = [numbersIn(steps.at(-1)), numbersIn(steps.at(-2))];
  return last.some(
    (number, at) => Number(number) === Number(before[at]) + 1 && numbersIn(problem).includes(number),
  );
}

/** Thinking may be stopped from outside in mid-loop, so it and the reply are each looked at to their own end. */
function loopsOf(steps: string[], thought: number, hasEnded: boolean): Omit<Loop, "share">[] {
  const isWhole = thought === steps.length;
  const thinking = steps.slice(0, thought);
  const inThinking = loopsIn(thinking, !(isWhole ? hasEnded : closesItself(thinking)));
  const inReply = loopsIn(steps.slice(thought), !hasEnded).map((loop) => ({
    ...loop,
    start: loop.start + thought,
    repeats_from: loop.repeats_from + thought,
    end: loop.end + thought,
  }));
  const longest = [...inThinking, ...inReply]
    .sort((a, b) => b.end - b.start - (a.end - a.start))
    .slice(0, MOST_LOOPS);
  return longest.sort((a, b) => a.start - b.start);
}

/** Whether thinking ends on its answer, or on a short sentence that it has not said before. */
function closesItself(thinking: string[]): boolean {
  const last = thinking.at(-1) ?? "";
  if (/\\boxed|answer/i.test(last)) return true;
  const blurred = (step: string): string => step.replace(/\d+/g, "0");
  const isSentence = last.length < 200 && /[.!。]$/.test(last);
  return isSentence && !thinking.slice(-40, -1).some((step) => blurred(step).includes(blurred(last)));
}

/** How many of the steps come before this place in their text. */
function stepsBefore(offset: number, text: string, steps: string[]): number {
  let from = 0;
  for (const [at, step] of steps.entries()) {
    const found = text.indexOf(step, from);
    if (found >= offset) return at;
    if (found >= 0) from = found + step.length;
  }
  return steps.length;
}

/** The steps after the thinking; without tags, those from a closing "Final Answer" on. */
function replyOf(steps: string[], thought: number, cutOff: boolean): number | null {
  if (thought < steps.length) return thought;
  const heading = cutOff ? -1 : steps.findLastIndex((step) => FINAL_HEADING.test(step));
  return heading > 0 && heading > steps.length * 0.6 ? heading : null;
}
