import type { Line } from "../lines";
import { ASKS, label, SOLUTION_LABEL } from "../parse";
import { MATH_FILLER } from "../unbreakable";

// What a line of a sheet says that it is.

const SOLUTION_ABROAD =
  /^(?:#+ +)?[*_【]{0,2}(?:lösung|solución|solução|soluzione|réponse|corrigé|решение|解答?|答案?|풀이)[:：.】*]/i;
const ANSWER_START = label("answer|A(?=\\d*:)");
const DIRECTS =
  /\b(?:expand|factori[sz]e|factor|differentiate|integrate|convert|work out|estimate|express|verify)\b/i;
export const HAS_MATHS = new RegExp(`[\\d=${MATH_FILLER}]`);
export const QUESTION_MARK = /[?？]/;

const MARKUP = String.raw`(?:#+ +|[-*] +|(?:\\noindent\s*)?\\(?:textbf|paragraph|(?:sub)*section)\*?\{)?[*_]{0,2}`;
const KEY = String.raw`\d{1,3}(?:\.\d{1,2}(?=[.):*}]))?(?:[a-z]| ?\([a-z]\))?`;
/** "3.", "**3)**", "## (3)", "3b." and "\textbf{3.}". */
const NUMBER = new RegExp(
  String.raw`^${MARKUP}[(#[]?(${KEY})(?:[.):\]、][*_}]{0,2}|[*_}]{1,2}[.):]?|(?<=^#+ +\w+)$)(?!\d)\s*`,
);
/** "Problem 3", "## Solution to Exercise 1b:" and the like. */
const NAMED = new RegExp(
  String.raw`^${MARKUP}(?:(?:solution|answer)(?: to| for)? ?)?(?:problem|question|exercise|example|task|solution|answer|[QA])\.? ?#?(${KEY})(?!\w)[*_}]{0,2}[.:)]?[*_}]{0,2}\s*`,
  "i",
);

export interface Numbering {
  /** Such as "3" or "1b". */
  key: string;
  /** The same for all the entries of one list. */
  style: string;
  length: number;
  isNamed: boolean;
}

export function numberingOf(line: string): Numbering | undefined {
  const named = NAMED.exec(line);
  const match = named ?? NUMBER.exec(line);
  if (!match) return undefined;
  const [opening, key] = match;
  const style =
    opening.slice(0, opening.indexOf(key)) + (named ? "" : (/[.):]/.exec(opening.replace(key, "")) ?? ""));
  return { key: key.replace(/[ ()]/g, "").toLowerCase(), style, length: opening.length, isNamed: !!named };
}

export const withoutNumber = (text: string): string => text.slice(numberingOf(text)?.length ?? 0);

export const opensSolution = ({ masked }: Pick<Line, "masked">): boolean =>
  [SOLUTION_LABEL, ANSWER_START, SOLUTION_ABROAD].some((opening) => opening.test(masked));

export const asks = (text: string): boolean =>
  QUESTION_MARK.test(text) || ASKS.test(text) || DIRECTS.test(text);

/** "Find the total" names a step. "Find 12% of 50" can be answered with nothing else to go on. */
export function posesProblem(text: string): boolean {
  const words = withoutNumber(text);
  return QUESTION_MARK.test(words) || (asks(words) && (HAS_MATHS.test(words) || /\$|\bprove\b/i.test(words)));
}

const TO_THE_CLASS =
  /\b(?:you|your|me|my|I|questions?|problems|exercises|help|stuck|ready|due|homework|each of|the following|all of)\b/i;

/** "Questions? Ask in office hours" and "Solve these 3 problems" speak of the sheet, and set no problem. */
export function isInstruction(line: string): boolean {
  const isQuantitative =
    line.includes(MATH_FILLER) || /\bhow (?:many|much|old|far|long)\b|\d ?[+*×÷=^] ?\d|\w ?= ?\d/i.test(line);
  if (isQuantitative) return false;
  const isBrief = /(?:^|[.!] )(?:\S+ ){0,2}\S+\?/.test(line);
  return (isBrief || TO_THE_CLASS.test(line)) && (line.match(/\d+(?:[:/.-]\d+)*/g) ?? []).length < 3;
}
