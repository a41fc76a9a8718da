/** A step with its gold label and a model's probability that it is right. */
export interface ScoredStep {
  score: number;
  right: boolean;
}

/** The chance that a right step outscores a wrong one, a tie counting half; null without both kinds. */
export function auroc(steps: readonly ScoredStep[]): number | null {
  const sortedScores = (right: boolean): Float64Array =>
    new Float64Array(steps.filter((step) => step.right === right).map((step) => step.score)).sort();
  const [right, wrong] = [sortedScores(true), sortedScores(false)];
  if (right.length === 0 || wrong.length === 0) return null;
  let [below, atOrBelow, wins] = [0, 0, 0];
  for (const score of right) {
    while (below < wrong.length && wrong[below] < score) below++;
    while (atOrBelow < wrong.length && wrong[atOrBelow] <= score) atOrBelow++;
    wins += (below + atOrBelow) / 2;
  }
  return wins / (right.length * wrong.length);
}
