import type { Example } from "../../datasets/types";
import type { ReviewTally } from "../../judge/review";
import type { Agreement } from "../../labels/types";
import type { Rating, StepLevel } from "../../scoring/types";

/** `queue` puts first the rows whose labels would teach most, and `review` those in which a judge's labels are disputed. */
export type SortOrder = "worst" | "best" | "file" | "longest" | "queue" | "review";

export type RowFilter =
  | "first-error"
  | "proved"
  | "right-answer-wrong-step"
  | "unlabelled"
  | "labelled"
  | "disagrees"
  | "conflicts"
  | "flagged"
  | "unreadable";

export interface Query {
  sort: SortOrder;
  /** A row must pass them all. */
  filters: RowFilter[];
  search: string;
  scoreRange: [number, number] | null;
}

/** "done" is labelled up to the first error or the end; for a pair, given a verdict. */
export type LabelProgress = "none" | "partial" | "done";

export interface RowSummary {
  row: number;
  /** The start of the problem, or why the row cannot be read or scored. */
  excerpt: string;
  isError: boolean;
  id: string | null;
  kind: Example["kind"] | null;
  /** Its steps, or its attempts where it has several. */
  size: number;
  level: StepLevel;
  score: number | null;
  /** Where the score is only a judge's word, and no probability. */
  verdict?: "correct" | "incorrect";
  firstError: number | null;
  answerCorrect: boolean | null;
  /** One cell for each step, or for each attempt where there are several; neighbours merge in a long row. */
  strip: { score: number | null; level: StepLevel }[];
  labelled: LabelProgress;
  flagged: boolean;
}

export interface Page {
  from: number;
  rows: RowSummary[];
  /** Rows that pass the query so far. */
  total: number;
  selected: number | null;
  /** Where the selected row stands among them; −1 if it doesn't. */
  selectedAt: number;
  /** More rows may yet pass. */
  isPartial: boolean;
}

export interface WorkbenchStatus {
  format: string;
  rows: number;
  isIndexed: boolean;
  /** Rows whose scores and labels are known to sorting, filters and the counts below. */
  surveyed: number;
  scored: number;
  /** The model whose scores are shown. */
  model: string | null;
  histogram: number[];
  /** Rows labelled in the log; the file's own labels don't count as progress. */
  labelled: number;
  unreadable: number;
  agreement: Agreement;
  review: ReviewTally;
  /** Rises whenever the file itself has changed, and row numbers may mean other rows. */
  generation: number;
  warning?: string;
}

export type RowDetail = { row: number; line: number } & (
  | { error: string }
  /** One stored rating for each attempt that has one. */
  | { example: Example; ratings: (Rating | null)[] }
);

export interface FieldPreview {
  /** Every path in the first rows, with a sample of its value. */
  fields: { path: string; sample: string }[];
  /** The first rows as the mapping reads them. */
  rows: ({ problem: string; steps: string[]; goldAnswer?: string } | { error: string })[];
}
