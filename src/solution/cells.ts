import {
  ASKS,
  type ParsedSolution,
  parseSolution,
  parseSteps,
  PROBLEM_LABEL,
  problemOf,
  SOLUTION_LABEL,
} from "./parse";
import { parseSolutions } from "./several";
import type { SplitMode } from "./types";

/** For each Markdown cell of a notebook, the solutions that it plainly holds. Code cells are given as "". */
export function solutionsOfCells(cells: string[], mode: SplitMode = "auto"): ParsedSolution[][] {
  return cells.map((cell, at) => {
    const solutions = cell.trim()
      ? parseCell(
          cell,
          cells.slice(0, at).findLast((above) => above.trim()),
          mode,
        )
      : [];
    return solutions.some(({ isPlainlySolution }) => isPlainlySolution) ? solutions : [];
  });
}

/** A cell that only works on what the Markdown cell above it asks has that as its problem. */
export function parseCell(
  text: string,
  above: string | undefined,
  mode: SplitMode = "auto",
): ParsedSolution[] {
  const own = parseSolutions(text, mode);
  const opening = text.trimStart().split("\n", 1)[0];
  const asksItself =
    !SOLUTION_LABEL.test(opening) &&
    (PROBLEM_LABEL.test(opening) ||
      /[?？]/.test(own[0].problem.text) ||
      (own[0].isPlainlySolution && !above));
  if (own.length > 1 || asksItself || !above || !isUnsolvedProblem(above)) return own;
  // The problem is not in this text, so it has no place in it.
  const problem = { start: 0, end: 0, text: problemOf(above) };
  return [parseSteps(text, { start: 0, end: text.length }, problem, mode)];
}

function isUnsolvedProblem(text: string): boolean {
  const isAsked = ASKS.test(text) || PROBLEM_LABEL.test(text.trimStart().split("\n", 1)[0]);
  return isAsked && !parseSolution(text).isPlainlySolution;
}
