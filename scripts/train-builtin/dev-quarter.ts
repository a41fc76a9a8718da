import { bootstrap } from "../../src/evaluate/bootstrap";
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

export function meanF1(solutions: readonly ScoredInSubset[], threshold: number): number {
  const subsets = [...grouped(solutions, ({ domain }) => domain).values()];
  return mean(subsets.map((members) => firstErrorF1(members, RULE, threshold) ?? 0));
}

/** The mean F1 and each subset's, with 95% intervals from redrawing the problems. */
export async function describeF1(solutions: ScoredInSubset[], threshold: number): Promise<string> {
  const parts: string[] = [];
  for (const [name, members] of [
    ["mean", solutions] as const,
    ...grouped(solutions, ({ domain }) => domain),
  ]) {
    const estimate = await bootstrap(
      members,
      (sample) => 100 * meanF1(sample, threshold),
      {},
      { groupBy: ({ problem }) => problem },
    );
    parts.push(
      `${name} ${estimate!.value.toFixed(1)} (${estimate!.low.toFixed(1)}–${estimate!.high.toFixed(1)})`,
    );
  }
  return `F1 at threshold ${threshold}: ${parts.join(", ")}`;
}
