import type { StepScores } from "../scoring/types";
import type { GoldSolution } from "./gold";
import { emptyCounts, type FirstErrorCounts, scoreOverFiles } from "./process-bench";
import { type Flagging, predictedError } from "./step-calls";
import type { SweepPoint } from "./types";

const HUNDREDTHS = Array.from({ length: 99 }, (_, at) => (at + 1) / 100);

/** F1 at each hundredth, more finely near 1, where confident models need it, and at the threshold in use. */
export class ThresholdSweep {
  private readonly flaggings: Flagging[];
  /** For each file, the counts at each threshold. */
  private readonly counts = new Map<string, FirstErrorCounts[]>();

  constructor({ rule, threshold: inUse }: Flagging) {
    const thresholds = [...new Set([...HUNDREDTHS, 0.995, 0.999, inUse])].sort((a, b) => a - b);
    this.flaggings = thresholds.map((threshold) => ({ rule, threshold }));
  }

  add({ file, firstError }: GoldSolution, scores: StepScores): void {
    if (!this.counts.has(file)) this.counts.set(file, this.flaggings.map(emptyCounts));
    if (firstError === undefined) return;
    const lowest = scores.reduce<number>((least, score) => Math.min(least, score ?? least), Infinity);
    const unflagged = scores.includes(null) ? null : -1;
    this.counts.get(file)!.forEach((counts, at) => {
      const flagging = this.flaggings[at];
      const isHit =
        firstError === (flagging.threshold <= lowest ? unflagged : predictedError(scores, flagging));
      counts[firstError < 0 ? "clean" : "flawed"]++;
      if (isHit) counts[firstError < 0 ? "passed" : "found"]++;
    });
  }

  result(): { sweep: SweepPoint[]; best: SweepPoint | null } {
    const sweep = this.flaggings.map(({ threshold }, at) => ({
      threshold,
      ...scoreOverFiles([...this.counts.values()].map((counts) => counts[at])),
    }));
    const top = Math.max(...sweep.map(({ f1 }) => f1 ?? 0));
    // The middle of a tie is the furthest from where the result changes.
    const tied = sweep.filter(({ f1 }) => f1 === top && top > 0);
    return { sweep, best: tied.at(Math.floor(tied.length / 2)) ?? null };
  }
}
