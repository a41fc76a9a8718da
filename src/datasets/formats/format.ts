import type { Example, Reading, ReadOptions } from "../types";
import type { Fields } from "./fields";

/** One shape that rows come in. */
export interface Format {
  /** As shown to the user. */
  name: string;
  matches(row: Fields): boolean;
  /** Whether a file's first rows show that it only shares this shape's keys. */
  isRefutedBy?(rows: Fields[]): boolean;
  /** The keys that each role may be read from. */
  fields: Reading["fields"];
  /** Paths that a tool fills with its own bookkeeping, and that are not worth showing. */
  noise?: string[];
  /** The format reads the row's id and gold answer itself. */
  readsDetails?: boolean;
  /** Throws a RowError. The id, domain and other details that all shapes name alike are filled in afterwards. */
  read(row: Fields, options: ReadOptions): Omit<Example, "id"> & Partial<Pick<Example, "id">>;
}

export const PROBLEM_KEYS = ["problem", "question", "prompt", "instruction", "query", "input"];
export const ANSWER_KEYS = [
  "gold",
  "gold_answer",
  "ground_truth",
  "ground_truth_answer",
  "correct_answer",
  "expected_answer",
  "reference_answer",
  "gt_answer",
  "answer",
];
export const ID_KEYS = [
  "id",
  "unique_id",
  "question_id",
  "problem_id",
  "uid",
  "uuid",
  "idx",
  "pair_uid",
  "bon_uid",
  "problem_idx",
  "pair_id",
];
