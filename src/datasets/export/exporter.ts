import type { LabelValue } from "../../solution/types";
import type { Attempt, Example } from "../types";
import type { Graded, NeutralChoice } from "./types";

/** The type of a column, for Parquet. `[T]` is a list of T, and "json" is any value, as its text. */
export type ColumnType = "string" | "boolean" | "int8" | "int64" | "double" | "json" | [ColumnType] | Columns;
export interface Columns {
  [name: string]: ColumnType;
}

export interface ExportContext {
  row: number;
  neutral: NeutralChoice;
  personOnly?: boolean;
  /** Counts something that is not exported. Returns no rows, so that an exporter can return it. */
  leaveOut(noun: "solution" | "label" | "row" | "step" | "pair", reason: string, amount?: number): [];
}

export interface ExportRow {
  values: Record<string, unknown>;
  /** For balancing: whether it shows an error. Absent in formats that have one class only. */
  isWrong?: boolean;
}

/** One format that labels can be written in. */
export interface Exporter {
  columns: Columns;
  /** The attempts whose `correct` it needs worked out from the gold answer. */
  grades?: Graded;
  /** A format that repeats each step's prefix gives its rows one by one: together they grow with the square. */
  rows(example: Example, context: ExportContext): Iterable<ExportRow>;
}

export function eachAttempt(
  rows: (attempt: Attempt, example: Example, context: ExportContext) => Iterable<ExportRow>,
): Exporter["rows"] {
  return function* (example, context) {
    for (const attempt of example.attempts)
      yield* attempt.steps.length > 0
        ? rows(attempt, example, context)
        : context.leaveOut("solution", "the reply is empty");
  };
}

/** Hard labels, and soft ones taken at one half. */
export function labelsOf({ steps, labels, softLabels }: Attempt): (LabelValue | null)[] {
  return steps.map((_, step) => {
    const soft = softLabels?.[step];
    return labels?.[step] ?? (soft == null ? null : soft >= 0.5 ? 1 : -1);
  });
}

/** Right, wrong, or null for unlabelled. */
export function verdictsOf(attempt: Attempt, neutral: NeutralChoice): (boolean | null)[] {
  const neutralVerdict = { good: true, wrong: false, unlabelled: null }[neutral];
  return labelsOf(attempt).map((label) =>
    label === null ? null : label === 0 ? neutralVerdict : label === 1,
  );
}

/** Counts a solution of which no step has a verdict. */
export function leaveOutUnlabelled(attempt: Attempt, context: ExportContext): [] {
  const reason = labelsOf(attempt).includes(0)
    ? "its only labels are neutral, which count as unlabelled here"
    : `no step is labelled${context.personOnly ? " by a person" : ""}`;
  return context.leaveOut("solution", reason);
}

/** For formats that label every step: the verdicts up to the first gap, which must never turn into a label. */
export function unbrokenVerdicts(attempt: Attempt, context: ExportContext): boolean[] {
  const verdicts = verdictsOf(attempt, context.neutral);
  if (!verdicts.includes(null)) return verdicts as boolean[];
  const gap = verdicts.indexOf(null);
  const kept = verdicts.slice(0, gap) as boolean[];
  const stranded = verdicts.slice(gap).filter((verdict) => verdict !== null).length;
  const isNeutral = labelsOf(attempt)[gap] === 0;
  if (stranded > 0) {
    const cause = isNeutral ? "neutral, which counts as unlabelled here" : "unlabelled";
    context.leaveOut("label", `an earlier step is ${cause}, and this format has no gaps`, stranded);
  } else if (gap === 0) leaveOutUnlabelled(attempt, context);
  else {
    const reason = isNeutral
      ? "from a neutral one on, which counts as unlabelled here"
      : `unlabelled, after the ${kept.includes(false) ? "first error" : "last label"}`;
    context.leaveOut("step", reason, verdicts.length - gap);
  }
  return kept;
}

export interface Sink {
  /** A JSON file also takes a row as its JSON text. */
  write(row: Record<string, unknown>): Promise<void>;
  finish(): Promise<void>;
}
