/** A step with its gold label and a model's probability that it is right. */
export interface ScoredStep {
  score: number;
  right: boolean;
}

/** The chance that a right step outscores a wrong one, a tie counting half; null without both kinds. */
export function auroc(steps: readonly ScoredStep[]): number | null {
  const [scores, areRight] = [steps.map(({ score }) => score), steps.map(({ right }) => Number(right))];
  return weightedAuroc(scores, areRight, new Uint32Array(steps.length))(Uint32Array.of(1));
}

/** The same for each weighting of the steps' groups. It ranks the steps once, so that a redraw need not sort. */
export function weightedAuroc(
  scores: ArrayLike<number>,
  areRight: ArrayLike<number>,
  groups: Uint32Array,
): (weights: Uint32Array) => number | null {
  const wrongScores: number[] = [];
  for (let step = 0; step < scores.length; step++) if (!areRight[step]) wrongScores.push(scores[step]);
  const marks = Float64Array.from(wrongScores).sort();
  // Three tallies for each mark: the right steps between it and the one before, those at it, and the wrong ones at it.
  const slots = groups.map((_, step) => {
    const mark = firstAtLeast(marks, scores[step]);
    return 3 * mark + (!areRight[step] ? 2 : Number(marks[mark] === scores[step]));
  });
  const tallies = new Uint32Array(3 * (marks.length + 1));
  return (weights) => {
    tallies.fill(0);
    for (let step = 0; step < slots.length; step++) tallies[slots[step]] += weights[groups[step]];
    let [wins, right, wrong] = [0, 0, 0];
    for (let at = 0; at < tallies.length; at += 3) {
      wins += tallies[at] * wrong + tallies[at + 1] * (wrong + tallies[at + 2] / 2);
      right += tallies[at] + tallies[at + 1];
      wrong += tallies[at + 2];
    }
    return right > 0 && wrong > 0 ? wins / (right * wrong) : null;
  };
}

function firstAtLeast(sorted: Float64Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
