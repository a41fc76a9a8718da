import type { Finding } from "../checks/types";
import { pickFirstError } from "./first-error";
import type { Rating, StepLevel } from "./types";

const CALM = 0.8;
const DOUBTFUL = 0.5;

/** Whether a proved slip is left as it is, and not mended in a later step. */
export const stands = (finding: Finding): boolean => finding.corrected_at == null;

/**
 * How each step is marked: the one place where a rating becomes colours and shapes. It is for people, so it may
 * use the gold answer. Metrics and best-of-N read `firstError` and the scores, which never do.
 */
export function stepLevels(rating: Rating): StepLevel[] {
  const suspect = suspectOf(rating);
  const levels = rating.steps.map(({ score, findings }, step): StepLevel => {
    if (findings.some(stands)) return "proved";
    if (step === suspect) return "first-error";
    // A model that cannot judge this text raises no alarms, and gives no comfort either.
    if (score === null || rating.lowConfidence) return "unscored";
    if (score >= CALM) return "calm";
    return score >= DOUBTFUL || isOutweighed(rating) ? "unsure" : "doubtful";
  });
  // A sound step from a wrong value is no comfort. A trace may leave its error behind, and a judge has its own word.
  const error = rating.trace ? -1 : firstMarked(levels);
  const isCarried = (step: number): boolean =>
    error >= 0 && step > error && !("verdict" in rating.steps[step]);
  return levels.map((level, step) => (level === "calm" && isCarried(step) ? "carried" : level));
}

/** The first step that is proved or likely to be wrong; −1 for none. */
export function firstMarked(levels: StepLevel[]): number {
  return levels.findIndex((level) => level === "proved" || level === "first-error");
}

/** The step that every view names as the first error; −1 for none. */
export const shownFirstError = (rating: Rating): number => firstMarked(stepLevels(rating));

/** A right answer is better evidence than a small model's doubt. */
const isOutweighed = ({ triage, answerCorrect }: Rating): boolean => triage && answerCorrect === true;

/** The step that the model may be shown to blame. */
function suspectOf(rating: Rating): number | null {
  const { steps, firstError, triage, answerCorrect, lowConfidence } = rating;
  if (lowConfidence || isOutweighed(rating)) return null;
  const isMended = steps.map(({ findings }) => findings.length > 0 && !findings.some(stands));
  if (firstError !== null && !isMended[firstError]) return firstError;
  if (!triage || answerCorrect !== false || steps.some(({ findings }) => findings.some(stands))) return null;
  // A wrong answer went wrong somewhere, so no threshold applies.
  const scores = steps.map(({ score }, step) => (isMended[step] ? null : score));
  return pickFirstError(scores, "most-likely", 1);
}

const GRAVITY: StepLevel[] = ["calm", "carried", "unscored", "unsure", "doubtful", "first-error", "proved"];

/** The one level that stands for several; "unscored" for none. */
export function gravestLevel(levels: readonly StepLevel[]): StepLevel {
  return GRAVITY.findLast((level) => levels.includes(level)) ?? "unscored";
}
