import type { LabelValue } from "../solution/types";

export interface Turn {
  role: "system" | "user" | "assistant";
  content: string;
}

/** Another way to take a step, as PRM800K offers them. */
export interface Alternative {
  text: string;
  label: LabelValue | null;
}

/** One attempt at a problem. Every list that is present has one entry per step. */
export interface Attempt {
  text: string;
  steps: string[];
  /** The file's own step labels. */
  labels?: (LabelValue | null)[];
  /** Probabilities that each step is right, where the file has soft labels. */
  softLabels?: (number | null)[];
  /** The file's first wrong step; −1 when it says there is none; absent when it doesn't say. */
  firstError?: number;
  /** The file's verdict on the final answer. */
  correct?: boolean;
  /** Step scores recorded in the file, by the name of the model that gave them. */
  recorded?: Record<string, (number | null)[]>;
  alternatives?: Alternative[][];
  /** In a preference row, the side that the file puts this attempt on. */
  side?: "chosen" | "rejected";
}

/** A row of any format, in one shape. */
export interface Example {
  /**
   * A solution has one attempt and a pool any number. A preference has two or more: A (or the chosen ones)
   * first, then B (or the rejected ones), each side in the file's order.
   */
  kind: "solution" | "preference" | "pool";
  id: string | number | null;
  problem: string;
  /** The turns before the attempt, where there is more to them than `problem`. */
  conversation?: Turn[];
  /** Image paths as the file gives them. */
  images?: string[];
  goldAnswer?: string;
  domain?: string;
  subset?: string;
  attempts: Attempt[];
}

/** `row` is 0-based. An `error` starts with its place: "line 2: not valid JSON: …". */
export type Row = { row: number; example: Example } | { row: number; error: string };
