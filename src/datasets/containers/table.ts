import { NAMES, wordsOf } from "../evidence/names";
import { reviveCell } from "./python-literal";

// What CSV files and workbooks share.

/** "[1, 2]" in such a column is an interval, not a list. */
export const ALWAYS_TEXT = /answer|gold|truth|^(?:problem|gts?|target|expected|reference)$/i;

export function cellValue(name: string, text: string): unknown {
  return ALWAYS_TEXT.test(name) && !/^\s*[[{]\s*["']/.test(text) ? text : reviveCell(text);
}

/** The row that names the columns, below any title or row of group names; −1 if there is none. */
export function headerIndex(rows: string[][]): number {
  const namesProblem = (row: string[]): boolean =>
    row.some((cell) => /^\S+(?: \S+)?$/.test(cell) && NAMES.problem.test(wordsOf(cell)));
  const first = rows.findIndex(isHeader);
  if (first < 0) return first;
  const [upper, lower = []] = rows.slice(first);
  const gapsIn = (row: string[]): number => row.filter((cell) => !cell).length;
  // A group's name stands over several columns, so it leaves gaps or is repeated.
  const isGrouping = gapsIn(upper) > gapsIn(lower) || new Set(upper).size < new Set(lower).size;
  return isGrouping && isHeader(lower) && namesProblem(lower) ? first + 1 : first;
}

/** Two or more short names: a title or `sep=;` above the header has one cell, or punctuation. */
function isHeader(row: string[]): boolean {
  const filled = row.filter(Boolean);
  const names = filled.filter((cell) => /^[\p{L}_][\p{L}\w ./\-[\]()]{0,60}$/u.test(cell));
  return names.length >= 2 && names.length * 2 > filled.length;
}
