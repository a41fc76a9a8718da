import { grouped } from "../../src/support/grouped";
import { mean } from "../../src/support/numbers";
import { firstErrorF1, type Scored } from "../../src/train/calibrate";
import type { DevSolution } from "./public-data";

export const RULE = "most-likely";

export type ScoredInSubset = Scored & { domain: string };

export function withScores(
  { problem, steps, label, subset }: DevSolution,
  scores: (number | null)[],
): ScoredInSubset {
  const targets = steps.map((_, at) => (label < 0 || at < label ? 1 : at === label ? 0 : null));
  return { problem, targets, scores, domain: subset };
}

export function f1BySubset(solutions: readonly ScoredInSubset[], threshold: number): Map<string, number> {
  const subsets = [...grouped(solutions, ({ domain }) => domain)];
  return new Map(subsets.map(([name, members]) => [name, firstErrorF1(members, RULE, threshold) ?? 0]));
}

export function meanF1(solutions: readonly ScoredInSubset[], threshold: number): number {
  return mean([...f1BySubset(solutions, threshold).values()]);
}
