import { evaluate } from "./evaluate";
import type { Expression } from "./expression";
import { bisect, polynomialZeros } from "./polynomial";

const POSITIVE = [
  1e-3, 0.11, 0.31, 0.62, 0.93, 1.24, 1.55, 1.9, 2.6, 3.3, 4.4, 5.7, 7.5, 11, 19, 41, 97, 510, 1e4,
];
const GRID = [
  ...POSITIVE.slice(0, 16)
    .map((x) => -x)
    .reverse(),
  ...POSITIVE,
];
const MAX_SCANNED = 3;

/**
 * Real values of a variable that may make an expression zero: all of them for a ratio of polynomials;
 * otherwise, with `mayScan`, a few places where it changes sign.
 */
export function zerosOf(
  expression: Expression,
  variable: string,
  others: ReadonlyMap<string, number>,
  mayScan: boolean,
): number[] {
  const exact = polynomialZeros(expression, variable, others);
  if (exact || !mayScan) return exact ?? [];
  const values = new Map(others);
  const at = (x: number): number => evaluate(expression, values.set(variable, x));
  const heights = GRID.map(at);
  const crossings = GRID.flatMap((_, index) => (heights[index] * heights[index + 1] <= 0 ? [index] : []));
  const nearest = crossings
    .sort((a, b) => Math.abs(GRID[a] - 1) - Math.abs(GRID[b] - 1))
    .slice(0, MAX_SCANNED);
  return nearest.map((index) => bisect(at, GRID[index], GRID[index + 1]));
}
