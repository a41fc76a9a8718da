// This file imports only types, so that the webview can use it.
import type { Value } from "../columns/types";

export interface Share {
  mean: number;
  low: number;
  high: number;
  /** How many labels it rests on. */
  known: number;
}

export interface Disagreement {
  row: number;
  sample: number;
  judge: Value;
  truth: Value;
}

/** As `estimate --json` prints it, after the values that name its group. */
export interface Estimate {
  /** For a column of choices: the one whose rate this is. */
  value?: string;
  samples: number;
  labelled: number;
  /** The column's own mean. */
  raw: number | null;
  /** Null, like its interval, where there are too few labels. */
  estimate: number | null;
  low: number | null;
  high: number | null;
  /** Samples for which the column has no value, and how many of those the estimate does not speak for. */
  unknown: number;
  left_out: number;
  /** Drawn samples on which the person could not tell. */
  undecided: number;
  /** Whether it is a share of the samples, and not a mean on some scale. */
  is_rate: boolean;
  sensitivity: Share | null;
  specificity: Share | null;
  disagreements: Disagreement[];
  labels_to_halve: number | null;
}

export interface EstimateLine {
  group: Record<string, Value>;
  estimate: Estimate;
}
