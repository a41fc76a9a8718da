import { firstErrorOf } from "../datasets/formats/attempts";
import type { Attempt, Example } from "../datasets/types";
import { solutionOf } from "../solution/problem";
import { decideFlag, decidePair, decideSteps, type LabelRule, type StepDecision } from "./decide";
import { type LabelLog, pairKey } from "./log";
import { pairIndices, pairTexts } from "./lookup";

export type OverlayOptions = LabelRule;

/** The example with the labels that count in place of the file's. */
export function withLabels(example: Example, log: LabelLog, rule: LabelRule): Example {
  const attempts = example.attempts.map((attempt) =>
    labelAttempt(attempt, decideSteps(log, solutionOf(example, attempt.steps), attempt, rule), rule),
  );
  const finishReason = decideFlag(log, example, rule).counted ? "bad_problem" : example.finishReason;
  const preference =
    example.kind === "preference" &&
    log.preferences.size > 0 &&
    decidePair(log, pairKey(example, pairTexts(example)), rule).counted;
  if (!preference) return { ...example, finishReason, attempts };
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

function labelAttempt(original: Attempt, decisions: StepDecision[], { personOnly }: LabelRule): Attempt {
  const { labels, softLabels, rollouts, alternatives, firstError, side, ...unlabelled } = original;
  const attempt: Attempt = personOnly ? unlabelled : original;
  const origins = decisions.map(({ counted }) => counted?.origin ?? null);
  if (!decisions.some(({ counted, correction }) => correction ?? (counted && counted.origin !== "file")))
    return { ...attempt, origins };

  const merged = decisions.map(({ counted }) => counted?.label ?? null);
  const numbers = (field: "probability" | "rollouts"): (number | null)[] | undefined => {
    const values = decisions.map(({ counted }) => counted?.[field] ?? null);
    return values.some((value) => value !== null) ? values : undefined;
  };
  return {
    ...attempt,
    labels: merged,
    origins,
    firstError: firstErrorOf(merged),
    softLabels: numbers("probability"),
    rollouts: numbers("rollouts"),
    alternatives: attempt.alternatives?.map((others, step) =>
      decisions[step]?.isFileSetAside ? [] : others,
    ),
    corrections: decisions.map(({ correction }) => correction ?? null),
  };
}
