import { splitSteps } from "../../solution/split";
import type { LabelValue } from "../../solution/types";
import { count } from "../../support/words";
import { MAX_STEPS } from "../limits";
import { RowError } from "../row-error";
import type { Attempt, Example, ReadOptions } from "../types";
import { asList, asNumber, type Fields, optionalBoolean, wordOf } from "./fields";
import { decodedReply } from "./json-reply";
import { plainMarkers } from "./markers";

export function attemptOfText(raw: string, { splitBy }: ReadOptions): Attempt {
  const written = plainMarkers(raw);
  const text = decodedReply(written) ?? written;
  const attempt: Attempt = { text, steps: stepsOf(text, splitBy) };
  if (text !== written) attempt.former = { text: written, steps: stepsOf(written, splitBy) };
  return attempt;
}

const stepsOf = (text: string, splitBy: ReadOptions["splitBy"]): string[] =>
  splitSteps(text, splitBy).map((step) => step.text);

export function attemptOfSteps(steps: string[], labels?: (LabelValue | null)[]): Attempt {
  const attempt = { text: steps.join("\n\n"), steps };
  return labels ? { ...attempt, labels, firstError: firstErrorOf(labels) } : attempt;
}

/** Known only when no step before it is unlabelled; −1 when every step is labelled and none is wrong. */
export function firstErrorOf(labels: (LabelValue | null)[]): number | undefined {
  const at = labels.findIndex((label) => label === -1 || label === null);
  return at < 0 || labels[at] === -1 ? at : undefined;
}

/** Steps before the first error are good; those after it stay unlabelled. */
export function labelsUpTo(firstError: number, stepCount: number): (LabelValue | null)[] {
  return Array.from({ length: stepCount }, (_, at) =>
    firstError < 0 || at < firstError ? 1 : at === firstError ? -1 : null,
  );
}

function onePerStep(value: unknown, name: string, steps: string[]): unknown[] {
  const list = asList(value, name);
  if (list.length === steps.length) return list;
  throw new RowError(
    `${count(steps.length, "step")}, but ${count(list.length, "entry", "entries")} in "${name}"`,
  );
}

export function probabilities(value: unknown, name: string, steps: string[]): (number | null)[] {
  return onePerStep(value, name, steps).map((item, at) =>
    item == null ? null : asNumber(item, `${name}[${at}]`),
  );
}

/** Hard labels in any of their usual spellings or, when some lie between 0 and 1, soft ones. */
export function labelledAttempt(
  steps: string[],
  value: unknown,
  name: string,
  options: ReadOptions,
): Attempt {
  const list = onePerStep(value, name, steps);
  if (list.some((item) => typeof item === "number" && item > 0 && item < 1)) {
    const softLabels = probabilities(list, name, steps).map((soft) =>
      soft !== null && options.trueLabel === "wrong" ? 1 - soft : soft,
    );
    return { ...attemptOfSteps(steps), softLabels };
  }
  if (options.zeroLabel === undefined && list.includes(0) && list.includes(-1)) {
    throw new RowError(
      `"${name}" has both 0 and -1, unlike the first rows: say what 0 means with --zero-label`,
    );
  }
  return attemptOfSteps(
    steps,
    list.map((item, at) => labelOf(item, `${name}[${at}]`, options)),
  );
}

const LABEL_WORDS = new Map<string, LabelValue | null>([
  ...["true", "1", "+1", "+", "good", "correct", "positive"].map((word) => [word, 1] as const),
  ...["false", "-1", "-", "bad", "wrong", "incorrect", "negative"].map((word) => [word, -1] as const),
  // Trainers mark a step to be ignored with −100.
  ...["", "-100"].map((word) => [word, null] as const),
  ["neutral", 0],
]);

export function labelOf(
  value: unknown,
  name: string,
  { zeroLabel, trueLabel }: ReadOptions,
): LabelValue | null {
  const word = wordOf(value ?? "");
  if (trueLabel === "wrong" && /^(?:true|false|[01]|yes|no)$/.test(word ?? ""))
    return optionalBoolean(word) ? -1 : 1;
  if (word === "0") return zeroLabel === "neutral" ? 0 : -1;
  const label = word === undefined ? undefined : LABEL_WORDS.get(word);
  if (label === undefined)
    throw new RowError(`"${name}" is ${JSON.stringify(value).slice(0, 40)}, which is not a label`);
  return label;
}

export function isLabel(value: unknown): boolean {
  const word = wordOf(value ?? "") ?? "?";
  return word === "0" || LABEL_WORDS.has(word) || (typeof value === "number" && value > 0 && value < 1);
}

/** Inspect writes C and I. */
export function verdictOf(value: unknown): boolean | undefined {
  return value === "C" || value === "I" ? value === "C" : optionalBoolean(value);
}

export const VERDICT_KEYS = ["final_answer_correct", "is_correct", "correct", "true_false"];

export function correctnessOf(row: Fields): boolean | undefined {
  return optionalBoolean(row.get(...VERDICT_KEYS));
}

export function withinLimits(example: Example): Example {
  const longest = example.attempts.reduce((most, attempt) => Math.max(most, attempt.steps.length), 0);
  if (example.attempts.length === 0) throw new RowError("the row has no samples");
  if (longest > MAX_STEPS)
    throw new RowError(`${count(longest, "step")}, over the limit of ${count(MAX_STEPS, "step")}`);
  return example;
}
