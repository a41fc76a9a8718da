// This file imports only types, so that the webview can use it.
import type { JudgeReview } from "../judge/review";
import type { SampleLabelFacts } from "../labels/label-facts";
import type { Sample } from "../samples/sample";

/** A number may be NaN or infinite, and a file's field may hold text among its numbers. */
export type Value = string | number | boolean | null;
export type ColumnType = "boolean" | "number" | "text";

/** How the values of a row's samples become the row's. `common` is the value that all share, or null. */
export type Aggregate = "any" | "all" | "mean" | "min" | "max" | "sum" | "common";

export interface ColumnInfo {
  name: string;
  type: ColumnType;
  about: string;
  source: "file" | "derived" | "sidecar" | "labels";
  aggregate: Aggregate;
  /** Whole texts. A filter reads them as it goes, and they are never cached. */
  isLong?: true;
  /** Of use to other columns and to sorting, and not offered to users. */
  isInternal?: true;
  /** Its mean is over all samples, so that an unknown one counts as false. */
  isShareOfAll?: true;
}

/** A column's values, by the sample's index in the table. It grows while the column is filled. */
export interface Values {
  readonly length: number;
  readonly isComplete: boolean;
  get(index: number): Value;
}

/** What a column can read besides the sample. Each is worked out on first use. */
export interface RowContext {
  /** The row as the file has it. */
  readonly raw: unknown;
  readonly labels: SampleLabelFacts[];
  readonly reviews: (JudgeReview | null)[];
}

/** Read from each sample, in a pass over the file. */
export interface SampleColumn extends ColumnInfo {
  of(sample: Sample, context: RowContext): Value;
  /** It reads `sample.checks`, which a pass then runs on other threads. */
  needsChecks?: true;
}

/** Read from each line of a result file beside the data. */
export interface SidecarColumn<Line = never> extends ColumnInfo {
  /** "scores" is the latest score file; anything else is a path. */
  sidecar: string;
  /** Changes when the same lines would give other values. */
  revision?: string;
  ofLine(line: Line): Value;
}

/** Computed from other columns. */
export interface ComputedColumn extends ColumnInfo {
  inputs: string[];
  /** It compares samples with one another, so it has values only once its inputs are complete. */
  needsAll?: true;
  compute(inputs: Values[]): (index: number) => Value;
}

export type Column = SampleColumn | SidecarColumn | ComputedColumn;

export interface Ordering {
  column: string;
  isDescending?: boolean;
}

/** A mean with its 95% interval, over the `known` samples. */
export interface Summary {
  mean: number | null;
  low: number | null;
  high: number | null;
  known: number;
  /** Values that are NaN, infinite or not numbers. */
  invalid?: number;
}

export interface TextSummary {
  known: number;
  distinct: number;
  commonest: Value;
}

export interface SampleGroup {
  /** The value of each column that it is grouped by. */
  key: Value[];
  samples: Uint32Array;
}

export interface Distribution {
  /** A bar is one value, or the numbers from `from` up to but not including `to`. */
  bars: ({ count: number } & ({ value: Value } | { from: number; to: number }))[];
  /** Samples whose value has no bar, since there are too many values. */
  others: number;
  unknown: number;
  invalid: number;
}

export interface Preset {
  name: string;
  title: string;
  where: string;
  /** Holds for some sample of any dataset to which the preset can apply. It reads only columns that are quick. */
  appliesWhere?: string;
}
