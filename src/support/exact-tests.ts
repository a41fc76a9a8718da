const logFactorials = [0];

function logChoose(size: number, some: number): number {
  while (logFactorials.length <= size)
    logFactorials.push(logFactorials.at(-1)! + Math.log(logFactorials.length));
  return logFactorials[size] - logFactorials[some] - logFactorials[size - some];
}

/** The chance of an outcome no likelier than the one seen. */
function twoSided(chances: number[], seen: number): number {
  return Math.min(
    1,
    chances.reduce((total, chance) => (chance <= chances[seen] * (1 + 1e-9) ? total + chance : total), 0),
  );
}

/** The sign test: how likely a split this uneven is, if either side is equally likely each time. */
export function signTest(some: number, others: number): number {
  const size = some + others;
  return twoSided(
    Array.from({ length: size + 1 }, (_, k) => Math.exp(logChoose(size, k) - size * Math.LN2)),
    some,
  );
}

/** Fisher's exact test of whether two shares differ, each given as successes out of trials. */
export function fisherTest([a, m]: [number, number], [b, n]: [number, number]): number {
  const all = a + b;
  const chanceOf = (k: number): number =>
    k > all || all - k > n ? 0 : Math.exp(logChoose(m, k) + logChoose(n, all - k) - logChoose(m + n, all));
  return twoSided(
    Array.from({ length: m + 1 }, (_, k) => chanceOf(k)),
    a,
  );
}
