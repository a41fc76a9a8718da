import type { Estimate } from "../evaluate/types";
import type { ConflictReport } from "../labels/types";
import type { FirstErrorRule } from "../scoring/types";

/** Losses after an epoch; epoch 0 is the model before any training. */
export interface LossPoint {
  epoch: number;
  training: number;
  validation: number;
}

export interface WeightPoint {
  /** Fractional, and counted apart from the loss's: the weights are learnt first, while `loss` is empty. */
  epoch: number;
  /** In the order of `domains`. Their mean is 1. */
  weights: number[];
}

/** All that has happened so far in a run. */
export interface TrainingCurves {
  loss: LossPoint[];
  domains: string[];
  /** Empty unless there is a trusted set. */
  domainWeights: WeightPoint[];
}

/** A model on the held-out problems. A figure is null where the labels cannot give it. */
export interface Figures {
  /** Class-balanced log loss per step; lower is better. */
  loss: Estimate | null;
  auroc: Estimate | null;
  /** ProcessBench F1, from 0 to 1. */
  f1: Estimate | null;
}

export interface SourceCounts {
  file: string;
  solutions: number;
  steps: number;
  wrongSteps: number;
  /** Rows that could not be read. */
  badRows: number;
}

/** A trained model's account of itself. It is stored, and printed by `train --json`, in snake_case. */
export interface ModelCard {
  version: 1;
  name: string;
  /** The model that it was trained from. */
  base: string;
  method: "adapted" | "head";
  seed: number;
  data: SourceCounts[];
  /** The trusted set, if there was one. */
  meta: SourceCounts | null;
  /** Labelled steps by where the label came from, such as "person", "model" or "file". */
  labelOrigins: Record<string, number>;
  conflicts: ConflictReport;
  /** Problems in each part: fitted; used to stop and to set the threshold; held out for the figures. */
  problems: { training: number; validation: number; heldOut: number };
  /** The epoch whose weights were kept. */
  bestEpoch: number;
  rule: FirstErrorRule;
  threshold: number;
  /** Null for a language model, which rated no steps before. */
  before: Figures | null;
  after: Figures;
  /** After less before, on the same problems; against chance where there is no before. */
  change: Figures;
  /** Switch to the model only if this is true. */
  better: boolean;
  /** One or two sentences that say whether it is better, and on what evidence. */
  verdict: string;
  /** By the rows' domain, else the file's name. All are 1 unless there was a trusted set. */
  domainWeights: Record<string, number>;
  curves: TrainingCurves;
}
