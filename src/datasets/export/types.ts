import type { PairOrigin, Row } from "../types";

export const EXPORT_FORMATS = {
  trl: "TRL stepwise supervision: prompt, completions, labels",
  prm800k: "PRM800K records, with ratings, alternatives and corrections",
  processbench: "ProcessBench rows: the steps and the first wrong one",
  "math-shepherd": "Math-Shepherd text, with + and - after each step",
  dreamprm: "DreamPRM training rows: one for each labelled prefix",
  pairs: "Preference pairs: prompt, chosen, rejected, origin",
  alpaca: "Good solutions as instruction and output, for fine-tuning",
  messages: "Good solutions as chat messages, for fine-tuning",
  runs: "Agent trajectories: their messages, calls and tools, whole, with labels by message",
  "stepwise-best": "prm800k-denorm: a row for each preferred step",
  "solutions-only": "prm800k-denorm: a row for each solved problem",
  "stepwise-critique": "prm800k-denorm: a row for each rated candidate",
} as const;

export type ExportFormatName = keyof typeof EXPORT_FORMATS;

export const NEUTRAL_CHOICES = ["good", "wrong", "unlabelled"] as const;
export type NeutralChoice = (typeof NEUTRAL_CHOICES)[number];

/** Labels on every step say more than a comparison of final answers, so most formats grade only the rest. */
export type Graded = "all" | "not fully labelled";

/** A row to export, or samples of one that were passed over on the way, with the reason. */
export type SourceRow = Row | { row: number; leftOut: string; samples: number };

export interface ExportOptions {
  to: ExportFormatName;
  /** Its ending picks Parquet (.parquet), a JSON array (.json) or JSONL. */
  out: string;
  /** What a neutral label becomes in a format that has only right and wrong. Good, unless said. */
  neutral?: NeutralChoice;
  /** Drop rows of the larger class, with and without a wrong step, until the two are equal. */
  balance?: boolean;
  /** The share of problems that go to a second file, `NAME.validation.EXT`. */
  validation?: number;
  seed?: number;
  /** The rows hold only labels that people gave, and no pair is made automatically. */
  personOnly?: boolean;
  /** The files that the rows come from, which the export must leave alone. */
  inputs?: string[];
}

export interface ExportSummary {
  files: { path: string; rows: number }[];
  /** What was left out and why, in sentences such as "3 solutions: no step is labelled". */
  leftOut: string[];
  unreadableRows: number;
  /** For `pairs`: how many of the rows have each origin. */
  pairOrigins?: Partial<Record<PairOrigin, number>>;
}
