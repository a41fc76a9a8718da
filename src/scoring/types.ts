import type { StepCheck } from "../checks/types";
import type { ModelInfo } from "../models/types";
import type { ImagePlace, Solution } from "../solution/types";
import type { Job } from "../support/job";
import type { Trace } from "../trace/types";

/** The probability that a step is right, or null with the reason why there is none. */
export type StepScore =
  | {
      score: number;
      /** A judge's bare word, for which the score is 1 or 0 and no probability. */
      verdict?: "correct" | "neutral" | "incorrect";
      /** The model read the problem and the steps from `window_start` on, since no more would fit. */
      windowed?: true;
      window_start?: number;
    }
  | { score: null; reason: string };

export type StepScores = (number | null)[];

/** How step scores become a first error (see first-error.ts). */
export type FirstErrorRule = "first-below" | "most-likely";

export interface ScorerInfo extends ModelInfo {
  /** "builtin" also covers models adapted from it: they are for triage, and the UI says so. */
  kind: "builtin" | "prm" | "judge";
  rule: FirstErrorRule;
  threshold: number;
  /** It gives one score for the whole response, and none for steps. */
  isOutcome?: boolean;
  seesImages?: boolean;
}

export interface Scores {
  /** Exactly one per step. */
  steps: StepScore[];
  /** From an outcome reward model. */
  whole?: number | null;
  /** Set, to the reason, when the model cannot judge this kind of text. */
  lowConfidence?: string;
  /** How the model was shown the solution, where that was not as it stands. */
  note?: string;
}

export interface Scorer {
  readonly info: ScorerInfo;
  /** How many `score` calls are worth having under way at once; one unless said. */
  readonly concurrency?: number;
  /** For solutions that do not come with their own. */
  readonly imagePlace?: ImagePlace;
  /** `checks` spares a model that reads them the work of running them again. */
  score(solution: Solution, job: Job, checks?: StepCheck[]): Promise<Scores>;
  dispose(): Promise<void>;
}

export const REDUCERS = ["min", "product", "last", "mean-logit"] as const;
/** How step scores become one score for the solution. */
export type Reducer = (typeof REDUCERS)[number];

export type StepRating = StepScore & StepCheck;

/** All that a model and the exact checks say about one solution. */
export interface Rating {
  model: string;
  /** The built-in model, or one adapted from it: quick, and only for triage. */
  triage: boolean;
  /** `score` is an outcome reward model's own, and no step has one. */
  outcome?: true;
  score: number | null;
  reducer: Reducer;
  threshold: number;
  firstError: number | null;
  answer: string | null;
  answerCorrect: boolean | null;
  lowConfidence?: string;
  note?: string;
  trace?: Trace;
  steps: StepRating[];
}

export interface RatingOptions {
  /** In place of the model's own. */
  threshold?: number;
  reducer?: Reducer;
}

/** A rating as `misstep score --json` prints it and a score file stores it. */
export interface ScoreRecord {
  id: string | number | null;
  model: string;
  triage: boolean;
  outcome?: true;
  score: number | null;
  reducer: Reducer;
  threshold: number;
  first_error: number | null;
  answer: string | null;
  answer_correct: boolean | null;
  /** Not in the files of releases before 0.3. */
  truncated?: boolean;
  low_confidence?: string;
  note?: string;
  trace?: Trace;
  steps: (StepScore & { text: string; message?: number } & Pick<StepCheck, "findings"> &
    Partial<StepCheck>)[];
}

export interface ScoringSummary {
  solutions: number;
  steps: number;
  /** Solutions with a likely first error. */
  flagged: number;
  failedRows: number;
}

export type StepLevel = "unscored" | "calm" | "carried" | "unsure" | "doubtful" | "first-error" | "proved";
