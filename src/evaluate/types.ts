import type { ConflictReport } from "../labels/types";
import type { FirstErrorRule } from "../scoring/types";

/** A figure with its 95% percentile-bootstrap interval. */
export interface Estimate {
  value: number;
  low: number;
  high: number;
}

/** Where a click should lead. */
export interface RowPlace {
  file: string;
  row: number;
}

export interface StepFigures {
  /** ProcessBench's F1. Over several files it is the mean of theirs, as that benchmark reports it. */
  f1: Estimate | null;
  flawedAccuracy: number | null;
  cleanAccuracy: number | null;
  /** Null for a judge, which gives verdicts rather than scores. */
  auroc: Estimate | null;
  /** The share of labelled steps called rightly; a step without a score or verdict is a miss. */
  stepAccuracy: Estimate | null;
}

export interface StepCounts {
  solutions: number;
  flawed: number;
  clean: number;
  steps: number;
  wrongSteps: number;
}

export interface CalibrationBin {
  from: number;
  to: number;
  steps: number;
  meanScore: number;
  shareRight: number;
}

export interface SweepPoint {
  threshold: number;
  f1: number | null;
  flawedAccuracy: number | null;
  cleanAccuracy: number | null;
}

/** A solution whose first error was not named; −1 is "no error" and null "no answer". */
export interface StepMiss extends RowPlace {
  attempt: number;
  /** The start of the problem. */
  excerpt: string;
  gold: number;
  predicted: number | null;
}

export interface StepResult {
  name: string;
  kind: "builtin" | "prm" | "judge" | "baseline";
  overall: StepFigures;
  /** In the order of the report's `files`. */
  byFile: StepFigures[];
  /** Solutions on which the model gave no answer. */
  unanswered: number;
  /** Null for a judge and for the baseline. */
  scores: {
    rule: FirstErrorRule;
    threshold: number;
    /** The threshold with the best F1 on these very rows, so its F1 flatters it. */
    best: SweepPoint | null;
    sweep: SweepPoint[];
    /** Only the bins that hold steps. */
    calibration: CalibrationBin[];
    calibrationError: number | null;
  } | null;
  misses: StepMiss[];
}

export interface StepReport {
  counts: StepCounts;
  files: (StepCounts & { file: string })[];
  models: StepResult[];
  /** What always saying "correct" gets. */
  baseline: StepResult;
  /** With two models: the second minus the first, on the same redrawn problems. */
  difference: { f1: Estimate | null; auroc: Estimate | null } | null;
}

export interface NamedScore {
  name: string;
  score: number;
}

/** A published benchmark's own summary, for the rows that belong to it. */
export interface BenchmarkScore {
  name: "RewardBench" | "RM-Bench" | "RMB";
  overall: number;
  parts: NamedScore[];
  /** Parts of the benchmark that the files lack; `overall` then is not comparable with published figures. */
  missing: string[];
}

export interface PairMiss extends RowPlace {
  excerpt: string;
  /** The row's pairings that were not won, out of `pairings`. */
  lost: number;
  pairings: number;
}

export interface PairResult {
  name: string;
  kind: "builtin" | "prm" | "judge";
  /** The share of pairings in which the chosen response was preferred. Ties and missing verdicts are misses. */
  accuracy: Estimate;
  /** A judge's accuracy when asked once in a random order, as RM-R1 reports it. Null for a PRM. */
  singleOrderAccuracy: number | null;
  /** The share of pairings with one verdict in both orders. Null for a PRM, which sees no order. */
  consistency: Estimate | null;
  /** Pairings with a tie or without a verdict. */
  undecided: number;
  /** Accuracy in the order of the report's `files`. */
  byFile: number[];
  benchmarks: BenchmarkScore[];
  misses: PairMiss[];
}

export interface PairReport {
  rows: number;
  pairings: number;
  files: { file: string; pairings: number }[];
  models: PairResult[];
  /** A coin, and always preferring the longer response. */
  baselines: NamedScore[];
  /** With two models: the second's accuracy minus the first's. */
  difference: Estimate | null;
}

export interface LabelResult {
  name: string;
  kind: StepResult["kind"] | "recorded";
  /** The share of labelled steps that got the very same one of +1, 0 and −1. */
  stepAccuracy: Estimate;
  /** The share of runs whose first −1 is named exactly, or that are passed and have none. */
  firstErrorAccuracy: Estimate;
  unanswered: number;
  misses: StepMiss[];
}

export interface LabelReport {
  counts: Record<"runs" | "steps" | "good" | "neutral" | "wrong", number>;
  models: LabelResult[];
  baseline: LabelResult;
}

/** How many of the problems under evaluation a model was fitted or tuned on, for a model trained in Misstep. */
export interface TrainingOverlap {
  name: string;
  problems: number;
  seen: number;
  /** False where an earlier release kept no record, so that `seen` may be too low. */
  isKnown: boolean;
  /** What to tell the user; null if all the problems are known to be new to it. */
  warning: string | null;
}

export interface Reports {
  /** For agents' runs, and for labels that were recorded in another file; else null. */
  runs: LabelReport | null;
  /** Null when the files hold no step labels. */
  steps: StepReport | null;
  /** Null when they hold no preferences. */
  pairs: PairReport | null;
}

export interface Evaluation extends Reports {
  trainedOn: TrainingOverlap[];
  /** The same on the problems that no model was trained on. Null unless there are problems of both kinds. */
  unseen: Reports | null;
  conflicts: ConflictReport;
  /** Rows without gold labels. */
  unlabelled: number;
  /** Rows whose problem is flagged as bad. */
  flagged: number;
  failures: (RowPlace & { error: string })[];
}
