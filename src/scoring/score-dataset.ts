import { resolve } from "node:path";
import { CheckThreads } from "../checks/check-threads";
import type { Dataset } from "../datasets/open";
import type { ResultStamp } from "../datasets/result-lines";
import { type RunLine, runOf, runOverRows } from "../datasets/run";
import type { Example } from "../datasets/types";
import { Sample } from "../samples/sample";
import { statedTruncation } from "../samples/stop-reason";
import { earlierTurns } from "../solution/problem";
import { companionKind, companionPath, COMPANIONS } from "../support/companions";
import type { Job } from "../support/job";
import { identityOfModel, ScoreStore } from "./score-store";
import { shownFirstError } from "./levels";
import { isBeyondContext } from "./prm/passes";
import { rateSample } from "./rate";
import type { Rating, RatingOptions, ScoreRecord, Scorer, Scores, ScoringSummary } from "./types";

export type ScoreLine = RunLine<ScoreRecord>;

export const SCORES_ENDING = COMPANIONS.scores;
/** Raise it when a stored line's findings, hints, answer or shape would now come out otherwise. */
const CHECKS_EDITION = 6;
/** Enough that the check threads always have a row waiting. */
const ROWS_AHEAD = 96;

/** Each model has its own file, so trying another never costs a long run's results. */
export function scorePathOf(source: string, model: string): string {
  return companionPath(source, "scores", model === "builtin" ? "" : model.replace(/[^\p{L}\d._-]+/gu, "-"));
}

/** Rates every attempt of every row. With `out`, the lines are stored there and a stopped run resumes. */
export async function* scoreDataset(
  dataset: Dataset,
  scorer: Scorer,
  options: RatingOptions & { out?: string; fresh?: boolean },
  job: Job,
): AsyncGenerator<ScoreLine> {
  const { name, revision } = scorer.info;
  const { out, fresh, reducer = "min", threshold = scorer.info.threshold } = options;
  const rowJob = { ...job, onProgress: undefined };
  // Beside the built-in model the checks are most of the work. Any other model needs the cores itself.
  const threads = scorer.info.kind === "builtin" ? new CheckThreads() : undefined;

  // Later commands look for scores beside the data, and in the cache.
  const isBeside =
    out !== undefined &&
    companionKind(out) === "scores" &&
    resolve(out).startsWith(`${resolve(dataset.path)}.`);
  const store = new ScoreStore(scorer, rowJob);

  async function work(
    example: Example,
    row: number,
    attempt: number,
    earlier?: ScoreRecord & Partial<ResultStamp>,
  ): Promise<ScoreRecord> {
    const sample = new Sample(example, row, attempt);
    const { solution } = sample;
    if (threads && !solution.run) sample.useChecks(await threads.check(solution));
    // The first release showed no model the turns before the problem, and read no windows.
    const isOutdone =
      earlier &&
      isOfFirstRelease(earlier) &&
      (earlierTurns(example).length > 0 || earlier.steps.some(isBeyondContext));
    const scores = earlier && !isOutdone ? scoresOf(earlier) : undefined;
    const rating = await rateSample(scorer, sample, rowJob, { threshold, reducer, scores });
    if (!isBeside) await store.add({ ...solution, text: sample.attempt.text }, rating);
    return {
      id: example.id,
      model: rating.model,
      triage: rating.triage,
      outcome: rating.outcome,
      score: rating.score,
      reducer,
      threshold,
      first_error: rating.firstError,
      answer: rating.answer,
      answer_correct: sample.correct,
      truncated: sample.truncated,
      low_confidence: rating.lowConfidence,
      note: rating.note,
      trace: rating.trace,
      steps: rating.steps.map(({ hints, verified, ...step }, at) => ({
        text: solution.steps[at],
        message: solution.run?.moves[at].message,
        ...step,
        hints: hints.length > 0 ? hints : undefined,
        verified: verified || undefined,
      })),
    };
  }
  function isOfFirstRelease(line: ScoreRecord & Partial<ResultStamp>): boolean {
    return line.run === runOf(JSON.stringify([name, revision, line.threshold, line.reducer]));
  }
  try {
    yield* runOverRows(
      {
        dataset,
        out,
        fresh,
        kind: "scores",
        identity: identityOfModel(scorer),
        settings: JSON.stringify([threshold, reducer, CHECKS_EDITION]),
        inputsOf: (example, attempt) =>
          JSON.stringify([
            example.attempts[attempt].text,
            statedTruncation(example, attempt),
            ...[example.attempts[attempt].run ?? []].flat(),
          ]),
        knows: isOfFirstRelease,
        activity: "Scoring",
        perAttempt: true,
        concurrency: threads ? ROWS_AHEAD : scorer.concurrency,
        work,
      },
      job,
    );
  } finally {
    await Promise.all([threads?.close(), store.save()]);
  }
}

/** What the model said, without what was worked out from it. */
function scoresOf({ steps, outcome, score, low_confidence, note }: ScoreRecord): Scores {
  return {
    steps: steps.map(({ text, message, findings, hints, verified, ...score }) => score),
    whole: outcome && score,
    lowConfidence: low_confidence,
    note,
  };
}

/** A stored record as the editor shows it. */
export function ratingOf(record: ScoreRecord): Rating {
  return {
    model: record.model,
    triage: record.triage,
    ...(record.outcome && { outcome: true }),
    reducer: record.reducer,
    threshold: record.threshold,
    score: record.score,
    firstError: record.first_error,
    answer: record.answer,
    answerCorrect: record.answer_correct,
    lowConfidence: record.low_confidence,
    note: record.note,
    trace: record.trace,
    steps: record.steps.map(({ text, message, ...step }) => ({ hints: [], verified: 0, ...step })),
  };
}

/** A stored rating with the sample's facts as they are today, which an older release may have derived otherwise. */
export function currentRating(record: ScoreRecord, { answer, correct, trace }: Sample): Rating {
  return { ...ratingOf(record), answer, answerCorrect: correct, trace };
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
