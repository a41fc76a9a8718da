/** For sorting: the highest first, and those without a value last. */
export function descending(a: number | null, b: number | null): number {
  return a === null || b === null ? Number(a === null) - Number(b === null) : b - a;
}

export function byScore(a: { score: number | null }, b: { score: number | null }): number {
  return descending(a.score, b.score);
}
