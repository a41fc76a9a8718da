import { runAsText } from "../agents/as-text";
import type { StepCheck } from "../checks/types";
import { correctnessOf } from "../samples/correctness";
import { examine, type Examined } from "../samples/examine";
import type { Sample } from "../samples/sample";
import { imagePaths } from "../solution/images";
import type { Solution } from "../solution/types";
import { InputError, RunError } from "../support/errors";
import type { Job } from "../support/job";
import { count } from "../support/words";
import type { Written } from "../trace/shape";
import { pickFirstError } from "./first-error";
import { stands } from "./levels";
import { reduceScores } from "./reduce";
import type { Rating, RatingOptions, Scorer, Scores, StepScore } from "./types";

export interface RateOptions extends RatingOptions, Omit<Written, "answer"> {
  goldAnswer?: string;
  /** The file's verdict on the final answer. */
  verdict?: boolean;
  /** What is known already, and need not be worked out again. */
  checks?: StepCheck[];
  examined?: Examined;
  scores?: Scores;
}

export const BLIND = "The problem has an image, and this model cannot see images: it read only the text.";
const REPEATS: StepScore = { score: null, reason: "it only repeats the steps before it" };

/** Runs the exact checks and a model on one solution. */
export async function rateSolution(
  scorer: Scorer,
  solution: Solution,
  job: Job,
  options: RateOptions = {},
): Promise<Rating> {
  const { name, kind, rule, isOutcome } = scorer.info;
  const { threshold = scorer.info.threshold, reducer = "min", goldAnswer: gold, verdict } = options;
  const { checks, answer, trace, truncated } = options.examined ?? examine(solution, options);
  // A model that reads the checks is not told of a slip that the writer mends.
  const standing = checks.map((check) =>
    check.findings.every(stands) ? check : { ...check, findings: check.findings.filter(stands) },
  );
  const shown = { ...withImagePlace(solution, scorer), text: options.text ?? solution.text };
  const scored = options.scores ?? (await scoresBy(scorer, shown, job, standing));
  if (scored.steps.length !== solution.steps.length) {
    throw new RunError(
      `${name} gave ${count(scored.steps.length, "score")} for ${count(solution.steps.length, "step")}.`,
    );
  }
  // The built-in model sees one step at a time, and would call each turn of an endless loop sound.
  const triage = kind === "builtin";
  const endless =
    triage && trace?.cut_off ? trace.loops.find(({ end }) => end === solution.steps.length) : undefined;
  const steps = scored.steps.map((step, at) => (endless && at >= endless.repeats_from ? REPEATS : step));
  const scores = steps.map(({ score }) => score);
  return {
    model: name,
    triage,
    ...(isOutcome && { outcome: true }),
    score: isOutcome ? (scored.whole ?? null) : endless ? null : reduceScores(scores, reducer, kind),
    reducer,
    threshold,
    firstError: pickFirstError(scores.slice(0, endless?.start), rule, threshold) ?? endless?.start ?? null,
    answer,
    answerCorrect: correctnessOf({ solution, answer, gold, verdict, truncated }).correct,
    lowConfidence: doubtOf(scored, scorer, solution),
    note: scored.note,
    trace,
    steps: checks.map(({ findings, hints, verified }, at) => ({ ...steps[at], findings, hints, verified })),
  };
}

/** The same for a sample of a dataset, with all that its row says of it. */
export function rateSample(
  scorer: Scorer,
  { solution, example, attempt, outline, checks }: Sample,
  job: Job,
  options: RatingOptions & Pick<RateOptions, "scores"> = {},
): Promise<Rating> {
  const given = { goldAnswer: example.goldAnswer, verdict: attempt.correct, text: attempt.text };
  return rateSolution(scorer, solution, job, { ...options, ...given, examined: { ...outline, checks } });
}

export function requireStepScores({ info }: Scorer, consequence: string): void {
  if (info.isOutcome)
    throw new InputError(`${info.name} is an outcome reward model and scores no steps, so ${consequence}.`);
}

export function withImagePlace(solution: Solution, { imagePlace }: Scorer): Solution {
  return solution.imagePlace || !imagePlace ? solution : { ...solution, imagePlace };
}

/** A judge says for itself which images it missed. */
function doubtOf({ lowConfidence }: Scores, { info }: Scorer, solution: Solution): string | undefined {
  if (info.kind === "judge" || info.seesImages || imagePaths(solution).length === 0) return lowConfidence;
  return lowConfidence?.includes(BLIND) ? lowConfidence : [lowConfidence, BLIND].filter(Boolean).join(" ");
}

/** A judge reads an agent's run as it is, a PRM as plain text, and the built-in model not at all. */
async function scoresBy(scorer: Scorer, solution: Solution, job: Job, checks: StepCheck[]): Promise<Scores> {
  const { run } = solution;
  if (solution.steps.length === 0 && !scorer.info.isOutcome) return { steps: [] };
  const { kind } = scorer.info;
  if (!run || kind === "judge") return scorer.score(solution, job, checks);
  if (kind === "builtin") {
    const reason = "The built-in model gives an agent's steps no score. A judge can rate them.";
    return { steps: solution.steps.map(() => ({ score: null, reason })), lowConfidence: reason };
  }
  const text = runAsText({ ...solution, run });
  return { ...(await scorer.score(text.solution, job)), note: text.note };
}
