import type { Preference } from "../../labels/types";
import type { StepLevel } from "../../scoring/types";
import type { SectionKind } from "../../trace/types";

export interface SamplePlace {
  row: number;
  attempt: number;
}

export interface SampleCard extends SamplePlace {
  answer: string | null;
  correct: boolean | null;
  reward: number | null;
  characters: number;
  hasLoop: boolean;
  isTruncated: boolean;
  steps: number;
  score: number | null;
  /** The gravest of its steps', and the first step that is shown as an error, or −1. */
  level: StepLevel;
  firstError: number;
  /** A trace's sections, or else its steps' levels, each with its share of the sample. */
  strip: ({ share: number } & ({ kind: SectionKind } | { level: StepLevel }))[];
}

/** The samples of one problem at one step of training. */
export interface GroupView {
  step: number | null;
  gold: string | null;
  /** Samples with equal answers, the commonest first. */
  byAnswer: SampleCard[][];
  /** Samples beyond those shown. */
  more: number;
  /** What people have said of two of them. `a` comes before `b` in the file. */
  verdicts: { a: SamplePlace; b: SamplePlace; verdict: Preference }[];
}
