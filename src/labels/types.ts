import type { Attempt, LabelOrigin } from "../datasets/types";
import type { LabelValue } from "../solution/types";

export type LoggedOrigin = Exclude<LabelOrigin, "file">;

/** Who says so. */
export interface Author {
  labeller: string;
  origin: LoggedOrigin;
}

export interface Authored extends Author {
  /** ISO 8601. */
  time: string;
}

/** All that one labeller says of one step. Each new one replaces that labeller's last. */
export interface StepMark {
  /** null clears it. */
  label: LabelValue | null;
  note?: string;
  /** The step as it should have been. */
  correction?: string;
  /** A soft label: how likely the step is to be right, and from how many rollouts. */
  probability?: number;
  rollouts?: number;
  /** The model whose suggestion was accepted, or that made the label. */
  model?: string;
}

export type StepOpinion = StepMark & Authored;

/** The label that counts on a step: one from the log, or the dataset file's own. */
export type CountedLabel = StepOpinion | (StepMark & { origin: "file" });

/** The labels that the dataset file itself gives a sample. */
export type FileLabels = Pick<Attempt, "labels" | "softLabels" | "rollouts">;

/** What else decides the labels that a solution shows. */
export interface Surroundings {
  file?: FileLabels;
  /** In a solution file: its `keysElsewhere`, so that the labels of the other solutions stay with those. */
  elsewhere?: string[];
}

/** What a step shows. */
export interface StepLabels {
  /** The label that counts, as it will be exported and trained on. */
  counted?: CountedLabel;
  /** That label, if it is from the log. Failing that, a note or correction that was left without a label. */
  current?: StepOpinion;
  /** All that the viewer has said of the step. */
  own?: StepOpinion;
  /** The log's labels that do not count. */
  others: StepOpinion[];
  /** A label given before this step or an earlier one was edited. It counts for nothing here. */
  outdated?: StepOpinion;
}

export type Preference = "A" | "B" | "tie";

export interface Agreement {
  labellers: string[];
  /** Steps that two or more people labelled, and those among them on which they differ. */
  sharedSteps: number;
  conflicts: number;
  /** Krippendorff's alpha for nominal labels; null while it is undefined. */
  alpha: number | null;
}

/** The steps, verdicts and flags on which people differ, and how a command settled them. */
export interface ConflictReport {
  count: number;
  /** Whose labels came first. Null where there was no label log. */
  labeller: string | null;
  byLabeller: number;
  /** Those where that person gave no label, and the latest one counted. */
  byLatest: number;
  people: string[];
  /** All this as a sentence; null if there was no conflict. */
  summary: string | null;
}
