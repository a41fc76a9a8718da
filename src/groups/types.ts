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
  /** The samples that a filter matched. */
  found?: { row: number; attempt: number }[];
}

/** The samples of one training step, or of all. A share is null where nothing is known of it. */
export interface RunPoint {
  step: number | null;
  groups: number;
  samples: number;
  /** The correct samples over all samples. */
  accuracy: number | null;
  unknown: number;
  reward: number | null;
  characters: number;
  /** How many samples each filter matches; for "same-reward", how many groups. */
  found: Record<Counted, number>;
}

export interface RunReport {
  total: RunPoint;
  /** In order. Empty where the rows name no training step. */
  steps: RunPoint[];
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
