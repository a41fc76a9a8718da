export const EXPORT_FORMATS = {
  trl: "TRL stepwise supervision: prompt, completions, labels",
  prm800k: "PRM800K records, with ratings, alternatives and corrections",
  processbench: "ProcessBench rows: the steps and the first wrong one",
  "math-shepherd": "Math-Shepherd text, with + and - after each step",
  dreamprm: "DreamPRM training rows: one for each labelled prefix",
  pairs: "Preference pairs: prompt, chosen, rejected",
  alpaca: "Good solutions as instruction and output, for fine-tuning",
  messages: "Good solutions as chat messages, for fine-tuning",
  runs: "Agent runs: their messages, calls and tools, whole, with labels by message",
  "stepwise-best": "prm800k-denorm: a row for each preferred step",
  "solutions-only": "prm800k-denorm: a row for each solved problem",
  "stepwise-critique": "prm800k-denorm: a row for each rated candidate",
} as const;

export type ExportFormatName = keyof typeof EXPORT_FORMATS;

export const NEUTRAL_CHOICES = ["good", "wrong", "unlabelled"] as const;
export type NeutralChoice = (typeof NEUTRAL_CHOICES)[number];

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
  /** The files that the rows come from, which the export must leave alone. */
  inputs?: string[];
}

export interface ExportSummary {
  files: { path: string; rows: number }[];
  /** What was left out and why, in sentences such as "3 solutions: no step is labelled". */
  leftOut: string[];
  unreadableRows: number;
}
