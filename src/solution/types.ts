import type { AgentRun } from "./run";

/** Offsets in UTF-16 code units; `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

/** A piece of a source text: `text` is exactly `source.slice(start, end)`. */
export interface Passage extends Span {
  text: string;
}

export interface Turn {
  role: "system" | "user" | "assistant";
  content: string;
}

/** All that was asked. */
export interface Problem {
  problem: string;
  /** The turns before the attempt, where there is more to them than `problem`. */
  conversation?: Turn[];
  /** Image paths as the file gives them, or `data:` URLs. */
  images?: string[];
  /** Where its image files are. It is never stored. */
  imagePlace?: ImagePlace;
}

/** Relative image paths start at `folder`, and no image outside `root` is read. */
export interface ImagePlace {
  folder: string;
  root: string;
}

export interface ImageUse {
  path: string;
  seen: boolean;
  /** Why the judge did not see it. */
  reason?: string;
}

/** What every checker, model and judge is given. */
export interface Solution extends Problem {
  steps: string[];
  /** The response as it was written, where that is known. */
  text?: string;
  /** Set where the steps are an agent's moves. */
  run?: AgentRun;
  /** In place of the run, where only its identity matters: a fingerprint of what came back after each step. */
  results?: string[];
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

/** How the labels of an agent's steps are written. */
export const LABEL_SIGNS = { 1: "+1", 0: "0", [-1]: "−1" };
