export const dot = (a: ArrayLike<number>, b: ArrayLike<number>): number => {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at] * b[at];
  return total;
};

/** Solves a small symmetric system. A slight ridge keeps it solvable where two columns say the same. */
export function solve(matrix: number[][], target: number[]): number[] {
  const ridge = 1e-11 * Math.max(...matrix.map((row, at) => row[at])) || 1e-11;
  const rows = matrix.map((row, at) => [
    ...row.map((value, column) => value + (column === at ? ridge : 0)),
    target[at],
  ]);
  for (const [at, pivot] of rows.entries())
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[at] / pivot[at];
      for (let column = 0; column < row.length; column++) row[column] -= factor * pivot[column];
    }
  return rows.map((row, at) => row.at(-1)! / row[at]);
}

/** The weights of the columns whose sum comes nearest to the target. */
export function leastSquares(columns: number[][], target: number[]): number[] {
  return solve(
    columns.map((a) => columns.map((b) => dot(a, b))),
    columns.map((column) => dot(column, target)),
  );
}
