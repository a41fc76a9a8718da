import { firstErrorOf } from "../datasets/formats/attempts";
import type { Attempt, Example } from "../datasets/types";
import { solutionOf } from "../solution/problem";
import {
  type Conflict,
  type Decision,
  decideComparisons,
  decideFlag,
  decidePair,
  decideSteps,
  type LabelRule,
  type StepDecision,
} from "./decide";
import { type LabelLog, pairKey } from "./log";
import { pairIndices, pairTexts } from "./lookup";

export type OverlayOptions = LabelRule;

export interface Overlay extends LabelRule {
  onConflict?(conflict: Conflict): void;
}

/** The example with the labels that count in place of the file's. */
export function withLabels(example: Example, log: LabelLog, overlay: Overlay): Example {
  const isPair = example.kind === "preference";
  const attempts = example.attempts.map((attempt) => {
    const steps = decideSteps(log, solutionOf(example, attempt.steps), attempt, overlay);
    for (const step of steps) noted(step, overlay);
    const labelled = labelAttempt(attempt, steps, overlay);
    const compared = isPair ? [] : decideComparisons(log, example, attempt.text, overlay);
    for (const verdict of compared) noted(verdict, overlay);
    const comparison = (["lost", "won", "tied"] as const).find((wanted) =>
      compared.some(({ outcome }) => outcome === wanted),
    );
    return comparison ? { ...labelled, comparison } : labelled;
  });
  const labelled = withFlag({ ...example, attempts }, log, overlay);
  if (!isPair || log.preferences.size === 0) return labelled;
  // The file's sides say where B starts, and `personOnly` has just removed them.
  const second = pairIndices(example)[1];
  return withVerdict(labelled, pairKey(example, pairTexts(example)), second, log, overlay);
}

export function withFlag(example: Example, log: LabelLog, overlay: Overlay): Example {
  const flag = noted(decideFlag(log, example, overlay), overlay);
  return { ...example, finishReason: flag ? "bad_problem" : example.finishReason };
}

/** Puts the attempts on the sides that the verdict under `key` gives them. Side B starts at `second`. */
export function withVerdict(
  example: Example,
  key: string,
  second: number,
  log: LabelLog,
  overlay: Overlay,
): Example {
  const preference = noted(decidePair(log, key, overlay), overlay);
  if (!preference) return example;
  const { verdict, origin } = preference;
  const sideAt = (at: number): Attempt["side"] =>
    verdict === "tie" ? undefined : at < second === (verdict === "A") ? "chosen" : "rejected";
  const attempts = example.attempts.map((attempt, at) => ({ ...attempt, side: sideAt(at) }));
  return { ...example, preferenceOrigin: origin, attempts };
}

function noted<T>({ counted, conflict }: Decision<T>, { onConflict }: Overlay): T | null {
  if (conflict) onConflict?.(conflict);
  return counted;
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
