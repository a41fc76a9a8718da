/** Small whole numbers first, since they make the plainest counterexample; then values no one would pick. */
const SEEDS = [2, 3, 5, 1.37, 0.21, 7.83];
const SIGNED_SEEDS = [...SEEDS, -0.73, -2.19];

/**
 * Points at which to compare expressions in these unknowns; a single empty one if there are none. Unless
 * `signed`, all values are positive, as √(x²) = x is fair where x is a length.
 */
export function samplePoints(unknowns: ReadonlySet<string>, signed = false): Map<string, number>[] {
  if (unknowns.size === 0) return [new Map()];
  const names = [...unknowns].sort();
  return (signed ? SIGNED_SEEDS : SEEDS).map((seed, point) => {
    const valueAt = (at: number): number =>
      Number.isInteger(seed)
        ? seed + at * (at + point)
        : seed * (1 + 0.317 * at * Math.sqrt(at + point)) * (seed < -1 && at % 2 ? -1 : 1);
    return new Map(names.map((name, at) => [name, valueAt(at)]));
  });
}
