import type { Example, OtherFields, Reading, ReadingChoice, ReadOptions } from "../../datasets/types";
import type { Hunt } from "../../groups/types";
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

export type FieldValue = OtherFields[string];

/** A condition on one of a row's other fields. A null value stands for the rows that lack the field. */
export interface FieldFilter {
  name: string;
  relation: "=" | "≠" | "<" | "≤" | ">" | "≥";
  value: FieldValue | null;
}

export interface Query {
  sort: SortOrder;
  /** Goes before `sort`, which then orders the rows that have the same value. */
  byField?: { name: string; isDescending: boolean };
  where?: FieldFilter[];
  /** The field by whose values the rows are summed up. */
  groupBy?: string;
  /** A row must pass them all. */
  filters: RowFilter[];
  hunts?: Hunt[];
  /** A step of training, whether a field or a file's name gives it. */
  step?: number | null;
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
  /** The score is an outcome reward model's, so it stands although no step has one. */
  outcome?: true;
  /** Where the score is only a judge's word, and no probability. */
  verdict?: "correct" | "neutral" | "incorrect";
  /** "loops" or "cut off", which says more than any score. */
  mishap?: string;
  firstError: number | null;
  answerCorrect: boolean | null;
  /** One cell for each step, or for each attempt where there are several; neighbours merge in a long row. */
  strip: { score: number | null; level: StepLevel }[];
  labelled: LabelProgress;
  flagged: boolean;
  /** The field that the list is sorted by, as "reward = 0.5". */
  field?: string;
}

/** The rows that share a value of a field, or a range of its values. */
export interface FieldGroup {
  title: string;
  /** What narrows the list to them. */
  where: FieldFilter[];
  rows: number;
  /** Of those that are scored; null where none is. */
  meanScore: number | null;
  errorShare: number | null;
  /** Of those whose answer is graded. */
  rightShare: number | null;
}

export interface Page {
  /** With `groupBy`: the groups of the rows that pass the rest of the query, and how many more there are. */
  groups?: { shown: FieldGroup[]; more: number };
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
  reading: Reading;
  /** What each field became, in words. */
  roles: [title: string, paths: string][];
  rows: number;
  isIndexed: boolean;
  /** Rows whose scores and labels are known to sorting, filters and the counts below. */
  surveyed: number;
  /** Some problem has several samples, or the rows name steps of training. */
  hasGroups: boolean;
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

export type RowDetail = { row: number; line: number; place: string } & (
  | { error: string }
  /** One stored rating for each attempt that has one. */
  | { example: Example; ratings: (Rating | null)[] }
);

/** One value of a real row. */
export interface FieldNode {
  path: string;
  key: string;
  sample: string;
  /** What it could be picked as. */
  holds: "value" | "list" | "object";
  children: FieldNode[];
}

export interface FieldPreview {
  /** The options that it is read with, the saved ones among them. */
  read: ReadOptions;
  tree: FieldNode[];
  /** The paths at which rows might be nested. */
  collections: string[];
  /** How those options read the file; absent if they don't. */
  reading?: Reading;
  /** Why they don't, with the plausible answers if it is a question. */
  problem?: { message: string; choices: ReadingChoice[] };
  rows: (
    | { problem: string; steps: string[]; attempts: number; goldAnswer?: string; firstError?: number }
    | { error: string }
  )[];
}
