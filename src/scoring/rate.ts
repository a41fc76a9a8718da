import { answersEqual } from "../checks/answers";
import { checkSolution } from "../checks/check-solution";
import type { StepCheck } from "../checks/types";
import { extractAnswer } from "../solution/answer";
import type { Solution } from "../solution/types";
import { RunError } from "../support/errors";
import type { Job } from "../support/job";
import { count } from "../support/words";
import { pickFirstError } from "./first-error";
import { reduceScores } from "./reduce";
import type { Rating, RatingOptions, Scorer, Scores } from "./types";

/** Runs the exact checks and a model on one solution. Either is spared if its results are given. */
export async function rateSolution(
  scorer: Scorer,
  solution: Solution,
  job: Job,
  options: RatingOptions & { goldAnswer?: string; checks?: StepCheck[]; scores?: Scores } = {},
): Promise<Rating> {
  const { name, kind, rule } = scorer.info;
  const { threshold = scorer.info.threshold, reducer = "min", checks = checkSolution(solution) } = options;
  const { steps, lowConfidence } = options.scores ?? (await scorer.score(solution, job, checks));
  if (steps.length !== solution.steps.length) {
    throw new RunError(
      `${name} gave ${count(steps.length, "score")} for ${count(solution.steps.length, "step")}.`,
    );
  }
  const scores = steps.map(({ score }) => score);
  const answer = extractAnswer(solution.steps.join("\n\n"))?.text ?? null;
  return {
    model: name,
    triage: kind === "builtin",
    score: reduceScores(scores, reducer),
    reducer,
    threshold,
    firstError: pickFirstError(scores, rule, threshold),
    answer,
    answerCorrect: answer !== null && options.goldAnswer ? answersEqual(answer, options.goldAnswer) : null,
    lowConfidence,
    steps: checks.map(({ findings, hints, verified }, at) => ({ ...steps[at], findings, hints, verified })),
  };
}
