import { normalText } from "../datasets/split-by-problem";
import { grouped } from "../support/grouped";
import { checkpoint, type Job } from "../support/job";
import { mean, sum } from "../support/numbers";
import { auroc, type ScoredStep } from "./auroc";
import { bootstrap, type BootstrapOptions } from "./bootstrap";
import { type FirstErrorCase, processBenchScore } from "./process-bench";
import { type Flagging, predictedError, type StepOutcome } from "./step-predictions";
import type { StepFigures, SweepPoint } from "./types";

type Outcomes = readonly StepOutcome[];
type Prediction = Pick<StepOutcome, "gold" | "predicted">;

/** Bounds the time that intervals take on a large set, where they are narrow anyway. */
const STEPS_RESAMPLED = 1e7;

function casesOf(predictions: readonly Prediction[]): FirstErrorCase[] {
  const known = predictions.filter(({ gold }) => gold.firstError !== undefined);
  return known.map(({ gold, predicted }) => ({ gold: gold.firstError!, predicted }));
}

/** The mean of the files' F1s; but if a file lacks flawed or clean solutions, the F1 of all rows together. */
export function f1Of(predictions: readonly Prediction[]): number | null {
  const byFile = [...grouped(predictions, ({ gold }) => gold.file).values()].map(
    (part) => processBenchScore(casesOf(part)).f1,
  );
  return byFile.includes(null) ? processBenchScore(casesOf(predictions)).f1 : mean(byFile as number[]);
}

export function aurocOf(outcomes: Outcomes): number | null {
  const steps: ScoredStep[] = [];
  for (const { scored } of outcomes) for (const step of scored) steps.push(step);
  return auroc(steps);
}

function accuracyOf(outcomes: Outcomes): number {
  return sum(outcomes.map(({ hits }) => hits)) / sum(outcomes.map(({ labelled }) => labelled));
}

export function resampling(outcomes: Outcomes, seed: number): BootstrapOptions<Pick<StepOutcome, "gold">> {
  const steps = sum(outcomes.map(({ labelled }) => labelled));
  const resamples = Math.max(200, Math.min(1000, Math.floor(STEPS_RESAMPLED / steps)));
  return { groupBy: ({ gold }) => normalText(gold.problem), seed, resamples };
}

export async function figuresOf(outcomes: Outcomes, seed: number, job: Job): Promise<StepFigures> {
  const options: BootstrapOptions<StepOutcome> = resampling(outcomes, seed);
  const { flawedAccuracy, cleanAccuracy } = processBenchScore(casesOf(outcomes));
  const distinctScores = new Set(outcomes.flatMap(({ scored }) => scored.map(({ score }) => score))).size;
  return {
    f1: await bootstrap(outcomes, f1Of, job, options),
    flawedAccuracy,
    cleanAccuracy,
    // One score for all gives one half however the rows are drawn.
    auroc: await bootstrap(outcomes, aurocOf, job, distinctScores > 1 ? options : { resamples: 0 }),
    stepAccuracy: await bootstrap(outcomes, accuracyOf, job, options),
  };
}

/** F1 at each hundredth, more finely near 1, where confident models need it, and at the threshold in use. */
export async function sweepOf(
  outcomes: Outcomes,
  inUse: Flagging,
  job: Job,
): Promise<{ sweep: SweepPoint[]; best: SweepPoint | null }> {
  const hundredths = Array.from({ length: 99 }, (_, at) => (at + 1) / 100);
  const sweep: SweepPoint[] = [];
  for (const threshold of [...new Set([...hundredths, 0.995, 0.999, inUse.threshold])].sort(
    (a, b) => a - b,
  )) {
    await checkpoint(job);
    const predictions = outcomes.map(({ gold, scores }) => ({
      gold,
      predicted: predictedError(scores, { ...inUse, threshold }),
    }));
    const { flawedAccuracy, cleanAccuracy } = processBenchScore(casesOf(predictions));
    sweep.push({ threshold, f1: f1Of(predictions), flawedAccuracy, cleanAccuracy });
  }
  const top = Math.max(...sweep.map(({ f1 }) => f1 ?? 0));
  // The middle of a tie is the furthest from where the result changes.
  const tied = sweep.filter(({ f1 }) => f1 === top && top > 0);
  return { sweep, best: tied.at(Math.floor(tied.length / 2)) ?? null };
}
