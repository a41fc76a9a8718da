/** Offsets in UTF-16 code units; `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

/** A piece of a source text: `text` is exactly `source.slice(start, end)`. */
export interface Passage extends Span {
  text: string;
}

/** What every checker, model and judge is given. */
export interface Solution {
  problem: string;
  steps: string[];
}

export const SPLIT_MODES = [
  "auto",
  "markers",
  "numbered",
  "headings",
  "paragraphs",
  "lines",
  "sentences",
] as const;
export type SplitMode = (typeof SPLIT_MODES)[number];

/** +1 good, 0 neutral, −1 wrong. An unlabelled step is `null`, never 0. */
export type LabelValue = 1 | 0 | -1;
