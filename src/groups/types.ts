/** What people hunt for among a run's samples. */
export const HUNTS = {
  wrong: "a wrong answer, or none",
  "reward-disagrees": "the reward disagrees with our grading",
  "wrong-working": "a right answer from wrong working",
  "no-working": "an answer with no working",
  loop: "a loop",
  "cut-off": "cut off",
  proved: "a proved error",
  "same-reward": "every sample of its group has the same reward",
} as const;
export type Hunt = keyof typeof HUNTS;

/** What can be told of one sample without a model. */
export interface Sample {
  row: number;
  attempt: number;
  answer: string | null;
  /** Against the gold answer; failing that, the file's own verdict. */
  right: boolean | null;
  /** Whether that is our own grading. */
  isGraded: boolean;
  reward: number | null;
  characters: number;
  hasLoop: boolean;
  isCutOff: boolean;
  hasWorking: boolean;
  /** A proved slip stands in it. Unset where the exact checks were not run. */
  isProved?: boolean;
}

/** The samples of one problem at one step of training. */
export interface Group {
  problem: string;
  id: string | number | null;
  gold: string | null;
  step: number | null;
  samples: Sample[];
}

/** The samples of one training step, or of all. A share is null where nothing is known of it. */
export interface RunPoint {
  step: number | null;
  groups: number;
  samples: number;
  accuracy: number | null;
  reward: number | null;
  characters: number;
  /** How many samples each hunt finds; for "same-reward", how many groups. */
  found: Record<Hunt, number>;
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
