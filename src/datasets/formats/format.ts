import type { Example, ReadOptions } from "../types";
import type { Fields } from "./fields";

/** One shape that rows come in. */
export interface Format {
  /** As shown to the user. */
  name: string;
  matches(row: Fields): boolean;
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
