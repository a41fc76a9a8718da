import { firstErrorOf } from "../datasets/formats/attempts";
import type { Attempt, Example, LabelOrigin } from "../datasets/types";
import { solutionOf } from "../solution/problem";
import type { LabelLog } from "./log";
import { currentOpinion, isFlagged, pairIndices, preferencesOf } from "./lookup";
import { isByPerson, prevailing } from "./opinions";
import type { StepOpinion } from "./types";

export interface OverlayOptions {
  /** Whose label counts where people differ. Unless said, the latest. */
  labeller?: string;
  /** Only labels that a person gave or accepted in Misstep: none from models, and none from the file. */
  personOnly?: boolean;
}

/** The example with the log's labels in place of the file's. A model's label fills gaps but replaces nothing. */
export function withLabels(example: Example, log: LabelLog, options: OverlayOptions): Example {
  const attempts = example.attempts.map((attempt) => {
    const path = log.steps.pathOf(solutionOf(example, attempt.steps));
    return labelAttempt(
      attempt,
      path.map((node) => currentOpinion(node, options.labeller)),
      options,
    );
  });
  const finishReason = isFlagged(log, example, options.labeller) ? "bad_problem" : example.finishReason;
  const preference = prevailing(preferencesOf(log, example), options.labeller);
  if (!preference) {
    const unsided = (attempt: Attempt): Attempt => ({ ...attempt, side: undefined });
    return { ...example, finishReason, attempts: options.personOnly ? attempts.map(unsided) : attempts };
  }
  const second = pairIndices(example)[1];
  const sideAt = (at: number): Attempt["side"] =>
    preference.verdict === "tie"
      ? undefined
      : at < second === (preference.verdict === "A")
        ? "chosen"
        : "rejected";
  const sided = attempts.map((attempt, at) => ({ ...attempt, side: sideAt(at) }));
  return { ...example, finishReason, preferenceOrigin: preference.origin, attempts: sided };
}

function labelAttempt(
  original: Attempt,
  opinions: (StepOpinion | undefined)[],
  { personOnly }: OverlayOptions,
): Attempt {
  const { labels, softLabels, alternatives, firstError, ...unlabelled } = original;
  const attempt: Attempt = personOnly ? unlabelled : original;
  const hasOwn = (step: number): boolean => (attempt.labels?.[step] ?? attempt.softLabels?.[step]) != null;
  const knownError = attempt.steps.findIndex((_, step) => {
    const opinion = opinions[step];
    return (opinion && isByPerson(opinion) ? opinion.label : attempt.labels?.[step]) === -1;
  });
  const counted = attempt.steps.map((_, step) => {
    const opinion = opinions[step];
    const labelsIt = opinion && (opinion.label ?? opinion.probability) != null;
    if (!labelsIt || isByPerson(opinion)) return labelsIt ? opinion : undefined;
    // A judge's word on a step after an error that it missed went with its verdict. Rollouts measured each step.
    const isOverruled =
      opinion.model === opinion.labeller && !opinion.rollouts && knownError >= 0 && step > knownError;
    return personOnly || hasOwn(step) || isOverruled ? undefined : opinion;
  });
  const origins = counted.map(
    (opinion, step): LabelOrigin | null => opinion?.origin ?? (hasOwn(step) ? "file" : null),
  );
  if (!counted.some(Boolean) && !opinions.some((opinion) => opinion?.correction))
    return { ...attempt, origins };

  const merged = counted.map((opinion, step) => (opinion ? opinion.label : (attempt.labels?.[step] ?? null)));
  const numbers = (
    field: "probability" | "rollouts",
    own?: (number | null)[],
  ): (number | null)[] | undefined => {
    const values = counted.map((opinion, step) => (opinion ? opinion[field] : own?.[step]) ?? null);
    return values.some((value) => value !== null) ? values : undefined;
  };
  return {
    ...attempt,
    labels: merged,
    origins,
    firstError: firstErrorOf(merged),
    softLabels: numbers("probability", attempt.softLabels),
    rollouts: numbers("rollouts", attempt.rollouts),
    corrections: attempt.steps.map((_, step) => opinions[step]?.correction ?? null),
  };
}
