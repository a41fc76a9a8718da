import { type Line, linesOf } from "./lines";
import { ASKS, bodyOf, label, type ParsedSolution, parseWithin, SOLUTION_LABEL } from "./parse";
import { isHeading, markerStarts, numberedStarts } from "./step-starts";
import type { Span, SplitMode } from "./types";
import { MATH_FILLER, maskUnbreakable } from "./unbreakable";

const PROBLEM_WORDS = ["problem", "question", "exercise", "task", "Q"];
/** In other languages, a problem starts only where it has its number. */
const PROBLEM_ABROAD =
  /^(?:#+ +)?[*_【]{0,2}(?:(?:aufgabe|übung|frage|exercice|problème|ejercicio|problema|pregunta|exercício|questão|esercizio|opgave|zadanie|soru|bài|задача|задание|упражнение|[问問][题題]?|题目|[练習习][习題题]|문제) ?[№#]?\d+(?![\d,]|\.\d)|第 ?[\d一二三四五六七八九十]+ ?[题題問])/i;
const SOLUTION_ABROAD =
  /^(?:#+ +)?[*_【]{0,2}(?:lösung|solución|solução|soluzione|réponse|corrigé|решение|解答?|答案?|풀이)[:：.】*]/i;
/** LaTeX's ways to open a problem without a word. */
const ITEM = /^\\(?:item|question|problem)\b(?:\[[^\]]*\])?\s*/;
/** Also with a title or its points after the number, as in "## Problem 2: Trains" or "Q3) …". */
const PROBLEM_STARTS = PROBLEM_WORDS.map((word) => [
  label(word),
  new RegExp(String.raw`^(?:#+ +)?[*_]{0,2}${word} ?#?\d+[a-z]?(?:[:.)]| [-–—(\[])`, "i"),
]);
const NUMBERED = /^(?:#+ +)?[*_]{0,2}\(?(\d{1,3})[.)]/;
const ASKER = label("problem|question|user");
const HAS_MATHS = new RegExp(`[\\d=${MATH_FILLER}]`);
const ANSWER_START = label("answer|A(?=\\d*:)");

/**
 * Each solution of a document, in order: one, unless it plainly holds several problems. A problem with no solution
 * yet is left out, unless `withUnsolved`.
 */
export function parseSolutions(
  text: string,
  mode: SplitMode = "auto",
  withUnsolved = false,
): ParsedSolution[] {
  const masked = maskUnbreakable(text);
  return solutionsWithin(text, masked, bodyOf(masked), mode, withUnsolved);
}

function solutionsWithin(
  text: string,
  masked: string,
  body: Span,
  mode: SplitMode,
  withUnsolved = false,
): ParsedSolution[] {
  const lines = outsideThinking(linesOf(masked, body));
  for (const { starts, isLabelled } of waysToCut(lines, masked)) {
    if (starts.length < 2 || hasProblemAbove(lines, starts[0], isLabelled)) continue;
    const parts = starts.map((line, at) => {
      const end = at + 1 < starts.length ? sectionEnd(lines, starts[at + 1]) : body.end;
      return parseWithin(text, masked, withoutListMarks(line, end, masked), mode);
    });
    const solved = parts.filter(({ steps }) => steps.length > 0);
    const areProblems = isLabelled
      ? solved.length > 0 || withUnsolved
      : solved.length > 1 &&
        solved.filter((part) => standsAlone(part, text)).length >= Math.max(2, solved.length * 0.6);
    if (areProblems)
      return withUnsolved
        ? parts
        : isLabelled
          ? solved
          : solved.filter((part) => standsAlone(part, text) || part.isPlainlySolution);
  }
  return [parseWithin(text, masked, body, mode)];
}

/** A problem's part of the text, without the `\item` that opens it or the end of its list. */
function withoutListMarks(first: Line, end: number, masked: string): Span {
  const item = ITEM.exec(first.masked)?.[0] ?? "";
  const tail = masked.slice(Math.max(first.start + item.length, end - 40), end);
  const closing = item && (/\\end\{(?:enumerate|questions)\}\s*$/.exec(tail)?.[0] ?? "");
  return { start: first.start + item.length, end: end - closing.length };
}

/** The lines that would start the problems, for each way of setting them out; the surest way first. */
function* waysToCut(lines: Line[], masked: string): Iterable<{ starts: Line[]; isLabelled: boolean }> {
  const labelled = PROBLEM_STARTS.map((patterns) =>
    lines.filter((line) => patterns.some((each) => each.test(line.masked))),
  );
  for (const starts of labelled.sort((a, b) => (a[0]?.start ?? Infinity) - (b[0]?.start ?? Infinity)))
    yield { starts: withoutRestatements(starts, lines), isLabelled: true };
  yield { starts: lines.filter((line) => PROBLEM_ABROAD.test(line.masked)), isLabelled: true };
  const headings = lines.filter(
    (line) => isHeading(line) && !opensSolution(line) && markerStarts([line]).length === 0,
  );
  const levelOf = ({ masked }: Line): string => /^(?:#+|\\\w+)/.exec(masked)![0];
  for (const level of new Set(headings.map(levelOf)))
    yield { starts: headings.filter((line) => levelOf(line) === level), isLabelled: false };
  yield { starts: numberedProblems(lines), isLabelled: false };
  yield { starts: itemsAboveSolutions(lines), isLabelled: false };
  const questions = numberedStarts(lines);
  if (questions.every(({ masked }) => /[?？]/.test(masked))) yield { starts: questions, isLabelled: false };
  const followsRule = (line: Line, at: number): boolean =>
    at === 0 || /^[-*_]{3,}\s*$/m.test(masked.slice(lines[at - 1].end, line.start));
  yield { starts: lines.filter(followsRule), isLabelled: false };
}

const opensSolution = ({ masked }: Line): boolean =>
  [SOLUTION_LABEL, ANSWER_START, SOLUTION_ABROAD].some((opening) => opening.test(masked));

/** "## Problem 1" above "Problem: …" is one start, and a solution may begin by repeating its problem. */
function withoutRestatements(starts: Line[], lines: Line[]): Line[] {
  const numberOf = ({ masked }: Line): string | undefined =>
    /^\D{0,24}?[a-z] ?#?(\d[\d.]*[a-z]?)/i.exec(masked.split(/[:}]/)[0])?.[1];
  const numbered = starts.filter(numberOf);
  const markupOf = ({ masked }: Line): string => /^\P{L}*/u.exec(masked)![0];
  const chosen =
    numbered.length > 1 ? numbered : starts.filter((line) => markupOf(line) === markupOf(starts[0]));
  return chosen.filter((line, at) => {
    if (at === 0) return true;
    if (numbered.length > 1) return numberOf(line) !== numberOf(chosen[at - 1]);
    const above = lines[indexAt(lines, line) - 1];
    const isBareLabel = (pattern: RegExp): boolean => above.masked.replace(pattern, "") === "";
    return !isBareLabel(SOLUTION_LABEL) && !(above === chosen[at - 1] && isHeading(above));
  });
}

/** "1. … Solution: … 2. …". A numbered step is told from the next problem by the label that follows the problem. */
function numberedProblems(lines: Line[]): Line[] {
  const starts: Line[] = [];
  let latest: Line | undefined;
  for (const line of lines) {
    const number = Number(NUMBERED.exec(line.masked)?.[1]);
    const wanted = starts.length === 0 ? number : Number(NUMBERED.exec(starts.at(-1)!.masked)![1]) + 1;
    // "(2)" is a part of problem "1.".
    const isAlike = starts.length === 0 || styleOf(line) === styleOf(starts[0]);
    if (number === wanted && isAlike && (starts.length > 0 || !latest)) latest = line;
    if (!latest || !opensSolution(line)) continue;
    starts.push(latest);
    latest = undefined;
  }
  return starts;
}

/** The items of the outermost LaTeX list, where there are several solutions for them. */
function itemsAboveSolutions(lines: Line[]): Line[] {
  const starts: Line[] = [];
  let [depth, level] = [0, -1];
  for (const line of lines) {
    if (/^\\begin\{(?:enumerate|itemize|questions|parts)\}/.test(line.masked)) depth++;
    else if (/^\\end\{(?:enumerate|itemize|questions|parts)\}/.test(line.masked)) depth--;
    else if (ITEM.test(line.masked) && (level < 0 || depth === level)) {
      level = depth;
      starts.push(line);
    }
  }
  return lines.filter(opensSolution).length > 1 ? starts : [];
}

const styleOf = ({ masked }: Line): string | undefined => NUMBERED.exec(masked)?.[0].replace(/\d+/, "");

/** Then the parts below are questions that one solution asks itself, or cases of it. */
function hasProblemAbove(lines: Line[], first: Line, isLabelled: boolean): boolean {
  // Above "Problem 1", words such as "Solve these 3" are only instructions.
  const asks = ({ masked }: Line): boolean =>
    /[?？]/.test(masked) ||
    ASKER.test(masked) ||
    (!isLabelled && ASKS.test(masked) && HAS_MATHS.test(masked));
  const above = lines.slice(0, indexAt(lines, first));
  return above.some((line, at) => (!isHeading(line) && asks(line)) || (at > 0 && opensSolution(line)));
}

/** A heading such as "Part B" above the next problem is no step of this one. */
function sectionEnd(lines: Line[], next: Line): number {
  let at = indexAt(lines, next);
  while (at > 1 && isHeading(lines[at - 1]) && !opensSolution(lines[at - 1])) at--;
  return lines[at].start;
}

function standsAlone({ problem, steps, isPlainlySolution }: ParsedSolution, text: string): boolean {
  const isLabelled =
    /solution|answer|proof|\bA:/i.test(text.slice(problem.end, steps[0].start)) ||
    SOLUTION_ABROAD.test(steps[0].text);
  const isAsked =
    /[?？]/.test(problem.text) ||
    /^(?:find|solve|compute|calculate|evaluate|simplify|prove)\b/i.test(problem.text);
  return (
    problem.text !== "" &&
    (isLabelled
      ? ASKS.test(problem.text) || /\d/.test(problem.text)
      : isAsked && (isPlainlySolution || steps.some((step) => step.text.includes("="))))
  );
}

/** A model that thinks aloud restates its problem, and makes up others. */
function outsideThinking(lines: Line[]): Line[] {
  let isThinking = false;
  return lines.filter(({ masked }) => {
    const wasThinking = isThinking;
    const [opens, closes] = [masked.lastIndexOf("<think>"), masked.lastIndexOf("</think>")];
    if (opens !== closes) isThinking = opens > closes;
    return !wasThinking;
  });
}

function indexAt(lines: Line[], { start }: Line): number {
  let [low, high] = [0, lines.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    [low, high] = lines[middle].start < start ? [middle + 1, high] : [low, middle];
  }
  return low;
}
