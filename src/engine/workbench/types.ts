import type { ColumnInfo, Ordering, Summary, Value } from "../../columns/types";
import type { Example, Reading, ReadOptions, ReadingChoice } from "../../datasets/types";
import type { ReviewTally } from "../../judge/review";
import type { Agreement } from "../../labels/types";
import type { Rating, StepLevel } from "../../scoring/types";
import type { SamplePlace } from "../groups/types";

export interface OfferedColumn extends Pick<ColumnInfo, "name" | "type" | "about" | "isLong"> {
  /** Its name as an expression spells it. */
  spelling: string;
}

export interface Filter {
  /** An expression, as `--where` takes it. */
  where: string;
  title?: string;
  /** It was picked from this column's values. The next pick replaces it, and the other values stay in sight. */
  column?: string;
  /** The stretch of a histogram that was picked. */
  range?: [from: number, to: number];
}

/** What a dataset's view shows. */
export interface Query {
  /** The list has an entry for each row, and the table for each sample. */
  mode: "list" | "table";
  /** A sample must pass them all. */
  filters: Filter[];
  /** The search box: a text or an expression. */
  search: string;
  /** Null is the file's order. */
  order: Ordering | null;
  groupBy?: string;
  /** The table's. Unless chosen, they are those that suit the file. */
  columns?: string[];
  /** In pixels, for the columns that were resized. */
  widths?: Record<string, number>;
}

/** "done" is labelled up to the first error or the end; for a pair, given a verdict. */
export type LabelProgress = "none" | "partial" | "done";

export interface RatingSummary {
  level: StepLevel;
  score: number | null;
  /** The score is an outcome reward model's, so it stands although no step has one. */
  outcome?: true;
  /** Where the score is only a judge's word, and no probability. */
  verdict?: "correct" | "neutral" | "incorrect";
  firstError: number | null;
  /** One cell for each step, or for each sample where there are several; neighbours merge in a long row. */
  strip: { score: number | null; level: StepLevel }[];
}

/** A row of the list, or a sample of the table. `attempt` is the sample that it opens. */
export interface Entry extends SamplePlace, RatingSummary {
  /** The start of the problem, or why the row cannot be read or scored. */
  excerpt: string;
  isError: boolean;
  id: string | null;
  kind: Example["kind"] | null;
  /** Its steps, or its samples where it has several. */
  size: number;
  labelled: LabelProgress;
  /** What contradicts a judge's labels that nobody has reviewed yet. */
  dispute?: string;
  /** By column. In the list, each is aggregated over the row's samples. */
  cells: Record<string, Value>;
  /** It no longer passes the filters, and is only there because it was opened. It is neither counted nor exported. */
  isLeftOver: boolean;
}

export interface PageRequest {
  query: Query;
  /** Tells apart the views of one file. */
  view: string;
  /** Changes with the filters, the order and the mode. Until it does, labels reorder nothing and opened entries stay. */
  showing: number;
  from: number;
  count: number;
  selected: SamplePlace | null;
}

export interface Page {
  mode: Query["mode"];
  /** All the filters and the search as one expression; empty where there are none. */
  where: string;
  /** Why the filters or the order cannot be applied, and nothing is listed. */
  error?: string;
  /** Why the search box's expression is not applied. */
  searchError?: string;
  columns: string[];
  from: number;
  entries: Entry[];
  /** Entries so far, those left over among them. */
  total: number;
  leftOver: number;
  /** What passes the filters so far. */
  matches: { rows: number; samples: number };
  selected: SamplePlace | null;
  /** Where the selected sample's entry stands; −1 if it has none. */
  selectedAt: number;
  /** More may yet pass. */
  isPartial: boolean;
}

/** The samples that have one value of a column, or a range of its values. */
export interface Bucket {
  title: string;
  filter: Filter;
  samples: number;
}

export interface Distribution {
  /** Ranges in rising order, or else the commonest values. */
  buckets: Bucket[];
  isRanges: boolean;
  /** The column is still being filled. */
  isPartial: boolean;
  /** Samples with a rarer value; with NaN, an infinity or text in place of a number; and with no value. */
  others: number;
  invalid: number;
  missing: Bucket;
  /** Of a number or a boolean. */
  mean: number | null;
}

export interface Groups {
  column: string;
  /** The filters that apply: all but those picked from this column. */
  where: string;
  /** The columns that are averaged. */
  measures: string[];
  isPartial: boolean;
  shown: (Bucket & { means: Summary[] })[];
  /** Smaller groups, beyond those shown. */
  more: number;
}

/** Figures over the samples that pass a query. */
export interface Overview {
  distributions: Record<string, Distribution>;
  groups?: Groups;
}

/** Rows from `from` up to `to`, whose numbers have grown `by` so much. */
export interface KeptRows {
  from: number;
  to: number;
  by: number;
}

export interface WorkbenchStatus {
  format: string;
  reading: Reading;
  /** What each field became, in words. */
  roles: [title: string, paths: string][];
  rows: number;
  isIndexed: boolean;
  /** Rows that are known to sorting, filters and the counts below, and their samples. */
  surveyed: number;
  samples: number;
  /** Some problem has several samples, or the rows name training steps. */
  hasGroups: boolean;
  columns: OfferedColumn[];
  /** The named filters, and whether each can apply to this file. */
  presets: { name: string; filter: Filter; applies: boolean }[];
  /** Rows, as is the next. */
  scored: number;
  unreadable: number;
  /** Samples, as the filters of these names find them. */
  labelled: number;
  conflicts: number;
  /** The model whose scores are shown, and whether it gave any or only the checks ran. */
  model: string | null;
  hasScores: boolean;
  agreement: Agreement;
  review: ReviewTally;
  /** The share of the file for which the columns that were last asked for are known, while that is under way. */
  progress: number | null;
  /** Rises whenever the file itself has changed, and row numbers may mean other rows. */
  generation: number;
  /** The rows of the generation before that are still there. */
  keptRows: KeptRows[];
  /** Rises whenever a label has changed. */
  labelChanges: number;
  warning?: string;
}

export interface SavedView {
  name: string;
  query: Query;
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
  reasons?: (NonNullable<Reading["reasons"]>[number] & { title: string })[];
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
