import type { Job } from "../support/job";
import { NumberIndex } from "../support/number-index";
import { weightedAuroc } from "./auroc";
import { estimates, type Statistic } from "./bootstrap";
import { emptyCounts, type FirstErrorCounts, scoreOverFiles } from "./process-bench";
import { type CallTable, type GoldTable, KIND, type Part } from "./step-table";
import type { Estimate, StepFigures } from "./types";

/** Bounds the time that intervals take on a large set, where they are narrow anyway. */
const STEPS_RESAMPLED = 1e7;

/** The figures of some solutions, with intervals from redrawing their problems. */
export class PartFigures {
  /** For each solution from `part.from` on, its problem's number within the part. */
  private readonly groups: Uint32Array;
  private readonly groupCount: number;
  private readonly resamples: number;

  constructor(
    private readonly gold: GoldTable,
    private readonly part: Part,
    private readonly seed: number,
    private readonly job: Job,
  ) {
    const numbers = new NumberIndex();
    let steps = 0;
    this.groups = new Uint32Array(part.to - part.from).map((_, at) => {
      const group = gold.groups.get(part.from + at);
      steps += gold.labelled.get(part.from + at);
      return numbers.add(group);
    });
    this.groupCount = numbers.size;
    this.resamples = Math.max(200, Math.min(1000, Math.floor(STEPS_RESAMPLED / steps)));
  }

  async of(calls: CallTable): Promise<StepFigures> {
    const [f1, auroc, stepAccuracy] = await this.estimate(
      this.f1(calls),
      this.auroc(calls),
      this.accuracy(calls),
    );
    const once = new Uint32Array(this.groupCount).fill(1);
    const { flawedAccuracy, cleanAccuracy } = scoreOverFiles(this.counts(calls, once));
    return { f1, flawedAccuracy, cleanAccuracy, auroc, stepAccuracy };
  }

  /** The second model's figures less the first's, on the same redrawn problems. */
  async difference(
    first: CallTable,
    second: CallTable,
  ): Promise<{ f1: Estimate | null; auroc: Estimate | null }> {
    const gap =
      (of: Statistic, less: Statistic): Statistic =>
      (weights) => {
        const [a, b] = [less(weights), of(weights)];
        return a === null || b === null ? null : b - a;
      };
    const [f1, auroc] = await this.estimate(
      gap(this.f1(second), this.f1(first)),
      gap(this.auroc(second), this.auroc(first)),
    );
    return { f1, auroc };
  }

  private estimate(...statistics: Statistic[]): Promise<(Estimate | null)[]> {
    return estimates(this.groupCount, statistics, this.job, { seed: this.seed, resamples: this.resamples });
  }

  private f1(calls: CallTable): Statistic {
    return (weights) => scoreOverFiles(this.counts(calls, weights)).f1;
  }

  private counts({ named }: CallTable, weights: Uint32Array): FirstErrorCounts[] {
    const { gold, part, groups } = this;
    const [kinds, hits] = [gold.kinds.view(), named.view()];
    const files = gold.files.filter(({ from, to }) => from >= part.from && to <= part.to);
    return files.flatMap(({ from, to }) => {
      const counts = emptyCounts();
      let drawn = 0;
      for (let at = from; at < to; at++) {
        const weight = weights[groups[at - part.from]];
        drawn += weight;
        if (kinds[at] === KIND.flawed) {
          counts.flawed += weight;
          counts.found += weight * hits[at];
        } else if (kinds[at] === KIND.clean) {
          counts.clean += weight;
          counts.passed += weight * hits[at];
        }
      }
      return drawn > 0 ? [counts] : [];
    });
  }

  private accuracy(calls: CallTable): Statistic {
    const { part, groups } = this;
    const [hits, labelled] = [calls.hits.view(), this.gold.labelled.view()];
    return (weights) => {
      let [right, all] = [0, 0];
      for (let at = part.from; at < part.to; at++) {
        right += weights[groups[at - part.from]] * hits[at];
        all += weights[groups[at - part.from]] * labelled[at];
      }
      return right / all;
    };
  }

  private auroc({ scores, areRight, stepEnds }: CallTable): Statistic {
    const { from, to } = this.part;
    const endOf = (solution: number): number => (solution < 0 ? 0 : stepEnds.get(solution));
    const [start, end] = [endOf(from - 1), endOf(to - 1)];
    const groups = new Uint32Array(end - start);
    for (let at = from; at < to; at++)
      groups.fill(this.groups[at - from], endOf(at - 1) - start, endOf(at) - start);
    return weightedAuroc(scores.view().subarray(start, end), areRight.view().subarray(start, end), groups);
  }
}
