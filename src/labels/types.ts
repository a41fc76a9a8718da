import type { LabelOrigin } from "../datasets/types";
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

/** What a step shows. */
export interface StepLabels {
  /** The label that counts: the viewer's own, else the latest person's, else the latest model's. */
  current?: StepOpinion;
  /** Everyone's latest, when there is more than one. */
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
