import { evaluate, type Point } from "./evaluate";
import type { Expression } from "./expression";
import { samplePoints } from "./sample-points";

const MAX_ROUNDS = 60;
const NUDGE = 1e-6;

const dot = (a: number[], b: number[]): number => a.reduce((total, x, at) => total + x * b[at], 0);

/** A point near `start` where all the expressions are zero, by Newton's method; null if it finds none. */
export function commonZero(expressions: Expression[], start: Point): Point | null {
  const point = new Map(start);
  const names = [...start.keys()];
  const slopesOf = (expression: Expression, height: number): number[] =>
    names.map((name) => {
      const value = point.get(name)!;
      const nudged = evaluate(expression, point.set(name, value + NUDGE));
      point.set(name, value);
      return (nudged - height) / NUDGE;
    });

  for (let round = 0; round < MAX_ROUNDS; round++) {
    const heights = expressions.map((expression) => evaluate(expression, point));
    if (!heights.every(Number.isFinite)) return null;
    if (heights.every((height) => Math.abs(height) < 1e-10)) return point;
    const move = shortestMove(
      expressions.map((expression, at) => slopesOf(expression, heights[at])),
      heights,
    );
    names.forEach((name, at) => point.set(name, point.get(name)! - move[at]));
  }
  return null;
}

/** Whether an expression is a sum of constant multiples of the others. Unlike a common zero, it needs no real solution. */
export function isCombination(
  target: Expression,
  others: Expression[],
  unknowns: ReadonlySet<string>,
): boolean {
  const points = samplePoints(unknowns, true);
  const rows = [...others, target].map((expression) => points.map((point) => evaluate(expression, point)));
  if (!rows.flat().every(Number.isFinite)) return false;
  // Each point counts alike, however large the values there.
  const scaled = rows.map((row) => row.map((x, at) => x / (1 + Math.abs(rows[others.length][at]))));
  return orthonormal(scaled, [], 1e-10).length === orthonormal(scaled.slice(0, -1), [], 1e-10).length;
}

/** The shortest x with rows · x = targets. */
function shortestMove(rows: number[][], targets: number[]): number[] {
  const basis = orthonormal(rows, targets, 1e-5);
  return rows[0].map((_, place) => basis.reduce((total, { row, target }) => total + target * row[place], 0));
}

/** By Gram and Schmidt, with each row's target carried along. A row that the earlier ones span is passed over. */
function orthonormal(
  rows: number[][],
  targets: number[],
  tolerance: number,
): { row: number[]; target: number }[] {
  const basis: { row: number[]; target: number }[] = [];
  rows.forEach((original, at) => {
    let [row, target] = [original, targets[at]];
    for (const other of basis) {
      const share = dot(row, other.row);
      [row, target] = [row.map((x, place) => x - share * other.row[place]), target - share * other.target];
    }
    const size = Math.hypot(...row);
    if (size > tolerance * Math.hypot(...original))
      basis.push({ row: row.map((x) => x / size), target: target / size });
  });
  return basis;
}
