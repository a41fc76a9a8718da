import type { LabelValue } from "../../solution/types";
import type { Attempt, Example } from "../types";
import type { NeutralChoice } from "./types";

/** The type of a column, for Parquet. `[T]` is a list of T, and "json" is any value, as its text. */
export type ColumnType = "string" | "boolean" | "int8" | "int64" | "double" | "json" | [ColumnType] | Columns;
export interface Columns {
  [name: string]: ColumnType;
}

export interface ExportContext {
  row: number;
  neutral: NeutralChoice;
  /** Counts something that is not exported. Returns no rows, so that an exporter can return it. */
  leaveOut(noun: "solution" | "label" | "row" | "step", reason: string, amount?: number): [];
}

export interface ExportRow {
  values: Record<string, unknown>;
  /** For balancing: whether it shows an error. Absent in formats that have one class only. */
  isWrong?: boolean;
}

/** One format that labels can be written in. */
export interface Exporter {
  columns: Columns;
  /** A format that repeats each step's prefix gives its rows one by one: together they grow with the square. */
  rows(example: Example, context: ExportContext): Iterable<ExportRow>;
}

export function eachAttempt(
  rows: (attempt: Attempt, example: Example, context: ExportContext) => Iterable<ExportRow>,
): Exporter["rows"] {
  return function* (example, context) {
    for (const attempt of example.attempts) yield* rows(attempt, example, context);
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

/** For formats that label every step: the verdicts up to the first gap, which must never turn into a label. */
export function unbrokenVerdicts(attempt: Attempt, context: ExportContext): boolean[] {
  const verdicts = verdictsOf(attempt, context.neutral);
  const gap = verdicts.includes(null) ? verdicts.indexOf(null) : verdicts.length;
  const stranded = verdicts.slice(gap).filter((verdict) => verdict !== null).length;
  if (stranded > 0)
    context.leaveOut("label", "an earlier step is unlabelled, and this format has no gaps", stranded);
  else if (gap === 0) context.leaveOut("solution", "no step is labelled");
  else if (gap < verdicts.length)
    context.leaveOut("step", "unlabelled, after the last label", verdicts.length - gap);
  return verdicts.slice(0, gap) as boolean[];
}

export interface Sink {
  write(row: Record<string, unknown>): Promise<void>;
  finish(): Promise<void>;
}
