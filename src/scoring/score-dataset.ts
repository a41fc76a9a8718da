import { CheckThreads } from "../checks/check-threads";
import type { Dataset } from "../datasets/open";
import { type RunLine, runOverRows } from "../datasets/run";
import type { Example } from "../datasets/types";
import type { Job } from "../support/job";
import { shownFirstError } from "./levels";
import { rateSolution } from "./rate";
import type { Rating, RatingOptions, ScoreRecord, Scorer, ScoringSummary } from "./types";

export type ScoreLine = RunLine<ScoreRecord>;

export const SCORES_ENDING = ".scores.jsonl";
/** Enough that the check threads always have a row waiting. */
const ROWS_AHEAD = 96;

/** Each model has its own file, so trying another never costs a long run's results. */
export function scorePathOf(source: string, model: string): string {
  return source + (model === "builtin" ? "" : `.${model.replace(/[^\p{L}\d._-]+/gu, "-")}`) + SCORES_ENDING;
}

/** Rates every attempt of every row. With `out`, the lines are stored there and a stopped run resumes. */
export async function* scoreDataset(
  dataset: Dataset,
  scorer: Scorer,
  options: RatingOptions & { out?: string },
  job: Job,
): AsyncGenerator<ScoreLine> {
  const { out, reducer = "min", threshold = scorer.info.threshold } = options;
  const rowJob = { ...job, onProgress: undefined };
  // Beside the built-in model the checks are most of the work. Any other model needs the cores itself.
  const threads = scorer.info.kind === "builtin" ? new CheckThreads() : undefined;

  async function work(
    { id, problem, goldAnswer, attempts }: Example,
    _row: number,
    attempt: number,
  ): Promise<ScoreRecord> {
    const { steps, correct } = attempts[attempt];
    const solution = { problem, steps };
    const checks = await threads?.check(solution);
    const rating = await rateSolution(scorer, solution, rowJob, { goldAnswer, threshold, reducer, checks });
    return {
      id,
      model: rating.model,
      triage: rating.triage,
      score: rating.score,
      reducer,
      threshold,
      first_error: rating.firstError,
      answer: rating.answer,
      answer_correct: rating.answerCorrect ?? correct ?? null,
      low_confidence: rating.lowConfidence,
      steps: rating.steps.map(({ hints, verified, ...step }, at) => ({
        text: steps[at],
        ...step,
        hints: hints.length > 0 ? hints : undefined,
        verified: verified || undefined,
      })),
    };
  }
  const identity = JSON.stringify([scorer.info.name, scorer.info.revision, threshold, reducer]);
  const concurrency = threads ? ROWS_AHEAD : scorer.concurrency;
  try {
    yield* runOverRows(
      { dataset, out, identity, activity: "Scoring", perAttempt: true, concurrency, work },
      job,
    );
  } finally {
    await threads?.close();
  }
}

/** A stored record as the editor shows it. */
export function ratingOf(record: ScoreRecord): Rating {
  return {
    model: record.model,
    triage: record.triage,
    reducer: record.reducer,
    threshold: record.threshold,
    score: record.score,
    firstError: record.first_error,
    answer: record.answer,
    answerCorrect: record.answer_correct,
    lowConfidence: record.low_confidence,
    steps: record.steps.map(({ text, ...step }) => ({ hints: [], verified: 0, ...step })),
  };
}

export function emptySummary(): ScoringSummary {
  return { solutions: 0, steps: 0, flagged: 0, failedRows: 0 };
}

export function tally(summary: ScoringSummary, line: ScoreLine): void {
  if ("error" in line) summary.failedRows++;
  else {
    summary.solutions++;
    summary.steps += line.steps.length;
    if (shownFirstError(ratingOf(line)) >= 0) summary.flagged++;
  }
}
