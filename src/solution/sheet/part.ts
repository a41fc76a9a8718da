import { type Line, linesOf, passageOf } from "../lines";
import { type ParsedSolution, parseSteps, parseWithin, PROBLEM_LABEL, SOLUTION_LABEL } from "../parse";
import { isHeading } from "../step-starts";
import type { Span, SplitMode } from "../types";
import { MATH_FILLER } from "../unbreakable";
import { asks, HAS_MATHS, opensSolution, posesProblem, withoutNumber } from "./cues";
import type { OutlineLine } from "./outline";

/** A document that is being split into problems. */
export interface Sheet {
  text: string;
  /** The text with its formulas and code masked. */
  masked: string;
  body: Span;
  lines: OutlineLine[];
  mode: SplitMode;
}

const ONLY_FORMULA = new RegExp(`^${MATH_FILLER}+[.,]?$`);
const ENDS_SENTENCE = /[.?!。？][*_}]*$/;
const INLINE_LABEL =
  /(?<=\S\s+)(?:[*_]{1,2}|\\(?:textbf|emph|textit)\{)?(?:Solution|Answer|Working)(?::|\.[*_}])/;

/** One problem of a sheet, with its steps. */
export function parsePart(sheet: Sheet, span: Span, isLabelled: boolean): ParsedSolution {
  const { text, masked, mode } = sheet;
  const usual = parseWithin(text, masked, span, mode);
  const lines = linesOf(masked, span);
  if (lines.length === 0 || lines.slice(1).some((line) => SOLUTION_LABEL.test(line.masked))) {
    const losesHeading = lines.length > 0 && usual.problem.start > lines[0].end && !isLabelled;
    if (!losesHeading || !posesProblem(lines[0].masked)) return usual;
    return { ...usual, problem: passageOf(text, lines[0].start, Math.max(lines[0].end, usual.problem.end)) };
  }
  const end = (lines.length === 1 ? commandEnd(text, lines[0]) : undefined) ?? statementEnd(lines);
  const stated = masked.slice(usual.problem.start, usual.problem.end);
  const hidesSteps = usual.problem.end > end && isWorking(text.slice(end, usual.problem.end));
  const isWhole = isLabelled
    ? withoutNumber(stated) !== ""
    : usual.problem.start < end && usual.problem.end >= end;
  if (isWhole && !hidesSteps) return usual;
  const start = isLabelled && stated && usual.problem.start < end ? usual.problem.start : lines[0].start;
  return solutionBelow(sheet, { start, end }, { start: end, end: span.end }, span);
}

/** A solution whose problem and reasoning are already told apart. */
export function solutionBelow(sheet: Sheet, asked: Span, reasoning: Span, span = reasoning): ParsedSolution {
  const problem = passageOf(sheet.text, asked.start, asked.end);
  const parsed = parseSteps(sheet.text, reasoning, problem, sheet.mode, sheet.masked);
  const isWorked = parsed.isPlainlySolution && parsed.steps.some(({ text }) => isWorking(text));
  return { ...parsed, span, isPlainlySolution: isWorked && posesProblem(problem.text) };
}

const isWorking = (text: string): boolean => text.includes("=");

/** A problem is stated by the end of the sentence that asks it, or of the formula that this introduces. */
function statementEnd(lines: Line[]): number {
  const wordsOf = (line: Line): string => withoutNumber(line.masked).replace(PROBLEM_LABEL, "");
  const first = Math.max(0, lines.findIndex(wordsOf));
  const opening = lines.slice(first, first + 5);
  const firstStep = opening.findIndex(
    (line, at) => at > 0 && (line.masked.includes("=") || opensSolution(line)),
  );
  const above = firstStep < 0 ? opening : opening.slice(0, firstStep);
  const asking = above.findIndex((line) => (isHeading(line) ? posesProblem : asks)(wordsOf(line)));
  let at = first + Math.max(0, asking);
  const inline = inlineSolution(lines[at]);
  if (inline !== undefined) return lines[at].start + inline;
  for (; at + 1 < lines.length; at++) {
    const [line, next] = [lines[at], lines[at + 1]];
    const needsFormula = !ENDS_SENTENCE.test(line.masked) && asks(line.masked);
    const isWrapped =
      !next.startsParagraph && /[\p{L},]$/u.test(line.masked) && /^\p{Ll}{2}/u.test(next.masked);
    const isIntroduced = ONLY_FORMULA.test(next.masked);
    const asksMore = /\?[*_]*$/.test(next.masked) && !next.masked.includes("=");
    const givesData = !lines.slice(first, at + 1).some((each) => HAS_MATHS.test(wordsOf(each)));
    if (!((givesData && (needsFormula || isIntroduced)) || isWrapped || asksMore)) break;
  }
  return lines[at].end;
}

/** In "Solve 2x = 4. Halving gives x = 2.", where the sentence that asks ends. */
function commandEnd(text: string, { masked, start, end }: Line): number | undefined {
  const words = withoutNumber(masked);
  const stops = [...words.matchAll(/[.?](?=\s)/g)].map(({ index }) => index + 1);
  const stop = stops.find((at) => asks(words.slice(0, at))) ?? 0;
  const cut = end - words.length + stop;
  const isSolved = isWorking(text.slice(cut, end)) && !asks(words.slice(stop)) && !INLINE_LABEL.test(masked);
  return stop > 0 && isSolved && posesProblem(text.slice(start, cut)) ? cut : undefined;
}

/** Where the problem ends, in a line that goes on to solve it. */
function inlineSolution({ masked }: Line): number | undefined {
  const labelled = INLINE_LABEL.exec(masked);
  if (labelled && withoutNumber(masked.slice(0, labelled.index)))
    return masked.slice(0, labelled.index).trimEnd().length;
  const answered = /[?？][*_]{0,2}(?=\s[^?？]*\d[^?？]*=[^?？]*$)/.exec(masked);
  return answered ? answered.index + answered[0].length : undefined;
}
