// This file imports only types, so that the webview can use it.
import type { Summary, Value } from "../columns/types";
import type { Changes, PassRates, Rate } from "../groups/types";

/** A sample that a statement cites, with long texts shortened in the middle. */
export interface CitedSample {
  row: number;
  sample: number;
  problem: string;
  response: string;
  /** Its training step, answer, gold answer, rewards and advantage. */
  facts: Record<string, Value>;
}

/** One thing that the report says of a run. */
export interface Statement {
  /** For programs, such as "wrong-advantaged", "dead-term" or "change". */
  kind: string;
  /** A `warning` is likely a fault of the run. A `note` says what could not be told, or how something was worked out. */
  level: "warning" | "observation" | "note";
  /** The point in one sentence, and then what supports it. */
  text: string;
  detail?: string;
  /** The filter that finds its samples, and how many it finds. */
  where?: string;
  samples?: number;
  cited: CitedSample[];
}

/** From which training step a column's mean is different. */
export interface Change {
  since: number;
  before: number;
  after: number;
  isGradual: boolean;
  /** Corrected for all the columns that were tested. */
  p: number;
}

export interface TrendPoint {
  /** Its first and last training step. */
  from: number;
  to: number;
  mean: number | null;
  /** Pooled with the neighbouring points, with its 95% interval. */
  smooth: number | null;
  low: number | null;
  high: number | null;
}

export interface Trend {
  column: string;
  title: string;
  kind: "accuracy" | "reward" | "term" | "length" | "fault" | "misreward" | "other";
  isShare: boolean;
  /** For a share: the filter that finds the samples which it counts. */
  where?: string;
  points: TrendPoint[];
  change?: Change;
}

export interface TermSummary {
  field: string;
  column: string;
  weight: number | null;
  mean: number | null;
  /** Of the total reward's variance within groups. The shares add up to 1, and one that works against the rest is negative. */
  varianceShare: number | null;
  /** The wrong samples that it did most to advantage. */
  wrongAdvantaged: number;
}

/** Some training steps in a row. */
export interface StepBin {
  from: number;
  to: number;
  samples: number;
  unknown: number;
  /** By the trend's column. */
  means: Record<string, number | null>;
}

export interface RunAudit extends PassRates {
  name: string;
  path: string;
  /** The filter that finds the run's samples in that path; empty for all. */
  where: string;
  samples: number;
  groups: number;
  trainingSteps: number;
  accuracy: Summary;
  statements: Statement[];
  terms: TermSummary[];
  trends: Trend[];
  bins: StepBin[];
}

export interface Difference {
  title: string;
  isShare: boolean;
  before: number;
  after: number;
  /** After less before, as the mean over the problems that both have. */
  difference: Rate;
}

export interface EvaluationComparison {
  names: [before: string, after: string];
  paths: [before: string, after: string];
  problems: number;
  /** The verdict on accuracy, and then on the problems that changed. */
  sentences: string[];
  differences: Difference[];
  changes: Changes;
}

export interface Audit {
  runs: RunAudit[];
  /** Of exactly two evaluations: the second against the first, and the first against the second. */
  comparisons: EvaluationComparison[];
  failures: { file: string; row: number; error: string }[];
  /** Files that are still being written, and whose last rows are waited for. */
  waiting: string[];
}
