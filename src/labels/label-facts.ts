import { firstErrorOf } from "../datasets/formats/attempts";
import type { Attempt, Example } from "../datasets/types";
import { solutionOf } from "../solution/problem";
import {
  type Decision,
  decideComparisons,
  decideFlag,
  decidePair,
  decideSteps,
  type LabelRule,
} from "./decide";
import { type LabelLog, pairKey } from "./log";
import { pairTexts } from "./lookup";
import { isByPerson } from "./opinions";
import type { Authored } from "./types";

export interface SampleLabelFacts {
  /** By people, in the log. It is done once its first error is known, it has a verdict, or its problem is flagged. */
  progress: "none" | "partial" | "done";
  /** By anyone, the file and models included. */
  hasLabels: boolean;
  /** By the labels that count: −1 for none, and null where they do not say. */
  firstError: number | null;
  /** People differ on one of its steps, on a verdict about it, or on its problem's flag. */
  hasConflict: boolean;
  flagged: boolean;
}

/** What the labels say of each sample of a row. */
export function labelFacts(example: Example, log: LabelLog, rule: LabelRule): SampleLabelFacts[] {
  const flag = decideFlag(log, example, rule);
  const flagged = flag.counted !== null;
  return example.attempts.map((attempt) => {
    const steps = decideSteps(log, solutionOf(example, attempt.steps), attempt, rule);
    const verdicts = verdictsOn(attempt, example, log, rule);
    const byPeople = steps.map(({ counted }) => (counted && isByPerson(counted) ? counted.label : null));
    const isBegun = byPeople.some((label) => label !== null);
    const isDone =
      flagged ||
      verdicts.some(({ counted }) => counted && isByPerson(counted)) ||
      (isBegun && firstErrorOf(byPeople) !== undefined);
    const isRelabelled = steps.some(({ counted }) => counted && counted.origin !== "file");
    const firstError = isRelabelled
      ? firstErrorOf(steps.map(({ counted }) => counted?.label ?? null))
      : attempt.firstError;
    return {
      progress: isDone ? "done" : isBegun ? "partial" : "none",
      hasLabels: flagged || Boolean(attempt.side) || [...steps, ...verdicts].some(({ counted }) => counted),
      firstError: firstError ?? null,
      hasConflict: [flag, ...steps, ...verdicts].some(({ conflict }) => conflict),
      flagged,
    };
  });
}

/** The verdict on its pair, or those from reading it side by side with other samples of its problem. */
function verdictsOn(
  { text }: Attempt,
  example: Example,
  log: LabelLog,
  rule: LabelRule,
): Decision<Authored>[] {
  if (log.preferences.size === 0) return [];
  return example.kind === "preference"
    ? [decidePair(log, pairKey(example, pairTexts(example)), rule)]
    : decideComparisons(log, example, text, rule);
}
