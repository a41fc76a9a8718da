import type { PresetName } from "../columns/presets";

/** The filters whose matches a report counts. */
export const COUNTED = [
  "wrong",
  "reward-disagrees",
  "wrong-working",
  "no-working",
  "loop",
  "cut-off",
  "empty",
  "proved",
  "same-reward",
  "wrong-advantaged",
  "right-penalised",
  "wrong-outranks",
] as const satisfies PresetName[];
export type Counted = (typeof COUNTED)[number];

/** The samples of one problem in one run at one training step. */
export interface ProblemGroup {
  problem: string;
  run: string | null;
  step: number | null;
  samples: number;
  /** How many are correct; null if that is unknown for all. */
  right: number | null;
  unknown: number;
  /** The commonest first. */
  answers: { answer: string; count: number }[];
  unanswered: number;
  row: number;
  id: string | number | null;
  gold: string | null;
  reward: number | null;
  loops: number;
  cutOffs: number;
  empty: number;
  /** The samples that a filter matched and, for a filter on advantages, the reward term responsible. */
  found?: { row: number; attempt: number; term?: string | null }[];
}

/** A mean with its 95% interval. */
export interface Rate {
  mean: number;
  low: number;
  high: number;
  /** Groups with too few samples to count. */
  leftOut?: number;
}

export interface PassRates {
  /** pass@k and pass^k, by k. */
  passAt: Record<number, Rate>;
  passHat: Record<number, Rate>;
  majorityVote: Rate | null;
}

/** The samples of one training step of one run. A share is null where nothing is known of it. */
export interface RunPoint extends PassRates {
  run: string | null;
  step: number | null;
  groups: number;
  samples: number;
  /** The correct samples over all samples. */
  accuracy: number | null;
  unknown: number;
  /** The means of the total, and of each term by its field's name. */
  reward: number | null;
  rewards: Record<string, number | null>;
  characters: number;
  /** How many samples each filter matches; for "same-reward", how many groups. */
  found: Record<Counted, number>;
}

interface Standing {
  row: number;
  samples: number;
  right: number;
  /** Its commonest answer. */
  answer: string | null;
}

export interface Change {
  problem: string;
  change: "mended" | "broke";
  before: Standing;
  after: Standing;
  /** By Fisher's exact test on this problem's samples alone. */
  p: number;
  beyondNoise: boolean;
}

export interface Changes {
  /** The graded problems that both files have, and those of them that are right, or wrong, in both. */
  shared: number;
  stillRight: number;
  stillWrong: number;
  /** Problems that only one of the files has, or has a grade for. */
  unmatched: number;
  changes: Change[];
}
