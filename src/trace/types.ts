// These are spelt as `misstep score --json` prints them. Every position is a 0-based step.

export type SectionKind = "setup" | "attempt" | "check" | "revision" | "loop" | "reply";

/** It runs up to the start of the next. */
export interface Section {
  start: number;
  kind: SectionKind;
  /** Its own first telling words. */
  title: string;
}

export interface Loop {
  start: number;
  /** The first step after its first turn, and after its last. */
  repeats_from: number;
  end: number;
  turns: number;
  /** The turns differ in their numbers. */
  has_counter: boolean;
  /** The start of a turn. */
  text: string;
  /** Of the trace's characters. */
  share: number;
}

/** A step that puts an answer forward, other than the one before it. */
export interface CandidateAnswer {
  step: number;
  answer: string;
}

/** What can be told of a long or thinking trace without a model. */
export interface Trace {
  sections: Section[];
  loops: Loop[];
  /** Of the longest loop. */
  loop_start: number | null;
  cut_off: boolean;
  answers: CandidateAnswer[];
  /** Where the final answer is first reached, and the share of the characters that come after that step. */
  answer_first_at: number | null;
  share_after_answer: number | null;
}
