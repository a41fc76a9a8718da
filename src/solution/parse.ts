import { statedAnswer } from "./stated/statements";
import { type Line, linesOf, passageOf } from "./lines";
import { breakAtInlineMarkers, type FixedMode, guessMode, splitWithin } from "./split";
import { isHeading, markerStarts, numberedStarts } from "./step-starts";
import type { Passage, Solution, Span, SplitMode, Turn } from "./types";
import { MATH_FILLER, maskUnbreakable } from "./unbreakable";

export interface ParsedSolution {
  /** The part of the text that it was found in. */
  span: Span;
  /** Empty when the text starts with its first step. */
  problem: Passage;
  /** In a pasted chat, the turns up to the problem, where there was an exchange before it. */
  conversation?: Turn[];
  steps: Passage[];
  answer: Passage | null;
  splitBy: FixedMode;
  /** A problem, then steps that work on it: safe to rate without being asked. */
  isPlainlySolution: boolean;
}

/** Matches "Problem:", "## Problem 3", "**Problem.**", "\section*{Problem}", "\begin{problem}" and the like. */
export function label(words: string): RegExp {
  const named = String.raw`(?:${words})(?: statement)?(?: ?[\d.]*\d)?`;
  return new RegExp(
    String.raw`^(?:(?:<details>\s*)?<summary>(?:<\w+>)?(?:show )?${named}:?(?:</\w+>)?</summary>|\\begin\{(?:${words})\*?\}|<\|im_start\|>(?:${words})$|(?:\\noindent\s*)?\\(?!end)\w+\*?\{${named}[:.]?\}[:.]?` +
      String.raw`|(?:#+ +)?[*_]{0,2}${named}(?:[:.][*_]{0,2}|[*_]{1,2}[:.]?|$))\s*`,
    "i",
  );
}

export const PROBLEM_LABEL = label("problem|question|exercise|task|prompt|theorem|claim|user|human|Q");
export const SOLUTION_LABEL = label(
  "(?:worked |my |step-by-step )?solution|my answer|proof|reasoning|response|working|steps|assistant",
);
const ANSWER_LABEL = label("answer|A(?=\\d*:)");
const CLOSING =
  /\s*\\end\{(?:problem|question|exercise|task|theorem|claim|solution|proof)\*?\}\s*$|\s*(?:<\|im_end\|>|<\/?details>)$/;
const ONLY_FORMULA = new RegExp(`^${MATH_FILLER}+$`);
export const ASKS =
  /\?|\b(?:find|compute|calculate|solve|evaluate|simplify|determine|prove|show that|how (?:many|much))\b/i;
const INTRODUCES = /^(?:To [a-z]+|Let's|Let us|We (?:need|will|can|start)|First|Here(?: is|'s)|Sure|Okay)\b/;
const ONLY_EQUATION = /^(?!.*[A-Za-z]{3})[^=\n]{0,80}=[^\n]{1,120}$/;
const CALCULATES = new RegExp(String.raw`[\d)a-z] ?[-+*/×÷·^x] ?[$(]?\d[^=\n]{0,60}=|${MATH_FILLER}`);

/** Finds the problem, the steps and the final answer in a Markdown, text or LaTeX document. */
export function parseSolution(text: string, mode: SplitMode = "auto"): ParsedSolution {
  const masked = maskUnbreakable(text);
  return parseWithin(text, masked, bodyOf(masked), mode);
}

/** The same for one part of a text. All offsets are the whole text's. */
export function parseWithin(text: string, masked: string, body: Span, mode: SplitMode): ParsedSolution {
  const lines = breakAtInlineMarkers(linesOf(masked, body));
  const labelled = lines.slice(0, 5).find((line) => PROBLEM_LABEL.test(line.masked));
  const first =
    labelled ??
    lines.find(
      (line, at) => !isHeading(line) || markerStarts([line]).length > 0 || isQuestion(line, lines[at + 1]),
    ) ??
    lines[0];
  const problemStart = labelled ? afterLabel(labelled, PROBLEM_LABEL) : (first?.start ?? body.start);
  const boundary = findBoundary(
    lines.filter((line) => line.end > problemStart),
    problemStart,
    Boolean(labelled),
  );

  const problem = trimmed(text, { start: problemStart, end: Math.max(problemStart, boundary.start) });
  const reasoning = trimmed(text, { start: boundary.end, end: body.end });
  const { steps, splitBy } = splitWithin(text, masked, reasoning, mode);
  const answer = answerIn(reasoning);

  const working = steps.filter((step) => CALCULATES.test(masked.slice(step.start, step.end))).length;
  const isStructured = boundary.isExplicit || splitBy === "markers" || splitBy === "numbered";
  const asks = problem.text.length < 3000 && ASKS.test(problem.text);
  const isPlainlySolution =
    problem.text !== "" &&
    steps.length > 0 &&
    (labelled
      ? working > 0 || (answer !== null && isStructured)
      : asks &&
        steps.length > 1 &&
        (answer === null
          ? (isStructured && working * 2 >= steps.length) ||
            steps.every(({ text }) => ONLY_EQUATION.test(text))
          : working > 0 && (isStructured || working * 3 >= steps.length)));
  return { span: body, problem, steps, answer, splitBy, isPlainlySolution };
}

/** For a text that is all reasoning, such as a selection or a cell below its problem. */
export function parseSteps(
  text: string,
  within: Span,
  problem: Passage,
  mode: SplitMode,
  masked = maskUnbreakable(text),
): ParsedSolution {
  const [first] = linesOf(masked, within);
  const start = first && SOLUTION_LABEL.test(first.masked) ? afterLabel(first, SOLUTION_LABEL) : within.start;
  const reasoning = trimmed(text, { start, end: within.end });
  const { steps, splitBy } = splitWithin(text, masked, reasoning, mode);
  const isWorking = steps.some((step) => CALCULATES.test(masked.slice(step.start, step.end)));
  return { span: within, problem, steps, splitBy, answer: answerIn(reasoning), isPlainlySolution: isWorking };
}

function answerIn(reasoning: Passage): Passage | null {
  const found = statedAnswer(reasoning.text);
  return found && { ...found, start: found.start + reasoning.start, end: found.end + reasoning.start };
}

export function solutionOf({ problem, conversation, steps }: ParsedSolution): Solution {
  return {
    problem: problem.text,
    ...(conversation && { conversation }),
    steps: steps.map((step) => step.text),
  };
}

/** The problem of a document that may have no solution yet, in which case all its paragraphs are the problem. */
export function problemOf(text: string): string {
  const { problem, steps, isPlainlySolution, splitBy } = parseSolution(text);
  const isSolved = isPlainlySolution || splitBy === "markers";
  return (
    isSolved || steps.length === 0 ? problem.text : text.slice(problem.start, steps.at(-1)!.end)
  ).trim();
}

/** What lies between the problem and the first step: a label such as "Solution:", or nothing. */
interface Boundary extends Span {
  isExplicit: boolean;
}

function findBoundary(lines: Line[], problemStart: number, hasProblemLabel: boolean): Boundary {
  const firstMarker = markerStarts(lines)[0];
  for (const [at, line] of lines.entries()) {
    if (line === firstMarker) return before(introduction(lines, line.start));
    const think = line.masked.indexOf("<think>");
    if (think >= 0) return { ...before(line.start + think), isExplicit: true };
    if (line.start < problemStart) continue;
    // "A:" straight under the question opens the solution, unless it is a choice with "B:" below.
    const opensWithAnswer = hasProblemLabel && at === 1 && !lines[2]?.masked.startsWith("B:");
    const pattern = opensWithAnswer && ANSWER_LABEL.test(line.masked) ? ANSWER_LABEL : SOLUTION_LABEL;
    if (pattern.test(line.masked))
      return { start: line.start, end: afterLabel(line, pattern), isExplicit: true };
  }
  return before(guessFirstStep(lines, hasProblemLabel) ?? problemStart);
}

/** A paragraph such as "Let's break this down:", between the question and step 1, opens the solution. */
function introduction(lines: Line[], firstStep: number): number {
  const above = lines.filter((line) => line.start < firstStep);
  const asked = above.findIndex((line) => ASKS.test(line.masked));
  const opening = above.find(
    (line, at) => asked >= 0 && at > asked && line.startsParagraph && INTRODUCES.test(line.masked),
  );
  return opening?.start ?? firstStep;
}

function before(start: number): Boundary {
  return { start, end: start, isExplicit: false };
}

/** The problem is the first paragraph with any formula set below it, or else the first line. */
function guessFirstStep(lines: Line[], hasProblemLabel: boolean): number | undefined {
  const [first, ...rest] = lines;
  if (rest.length === 0) return hasProblemLabel ? first?.end : undefined;
  if (guessMode(lines) === "numbered") return introduction(lines, numberedStarts(lines)[0].start);
  const isTitle =
    isHeading(first) && !ASKS.test(first.masked) && ASKS.test(rest[0].masked) && rest.length > 1;
  const isIntroduced = isTitle || (/[^.?]$/.test(first.masked) && ONLY_FORMULA.test(rest[0].masked));
  const next = rest.slice(Number(isIntroduced)).find((line) => line.startsParagraph) ?? rest[0];
  const asks = lines.some((line) => line.start < next.start && ASKS.test(line.masked));
  const opensWithWork = first.masked.includes("=") && !asks && !hasProblemLabel;
  return opensWithWork ? undefined : next.start;
}

/** A heading is a title, unless it asks what the line below it does not. */
function isQuestion(heading: Line, below: Line | undefined): boolean {
  return /\d.*\?$/.test(heading.masked) && below !== undefined && !ASKS.test(below.masked);
}

function afterLabel(line: Line, pattern: RegExp): number {
  return line.start + pattern.exec(line.masked)![0].length;
}

/** Leaves out Markdown front matter and a LaTeX preamble. */
export function bodyOf(masked: string): Span {
  const opening = /^\uFEFF?---\r?\n\w+:[^]*?\n---\r?\n/.exec(masked) ?? /\\begin\{document\}/.exec(masked);
  const start = opening ? opening.index + opening[0].length : 0;
  const end = masked.indexOf("\\end{document}", start);
  return { start, end: end < 0 ? masked.length : end };
}

function trimmed(text: string, { start, end }: Span): Passage {
  const raw = text.slice(start, end).trimEnd();
  const tail = raw.slice(-40);
  const kept = raw.slice(0, raw.length - tail.length) + tail.replace(CLOSING, "");
  return passageOf(text, start + kept.length - kept.trimStart().length, start + kept.length);
}
