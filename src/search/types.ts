import type { Reducer } from "../scoring/types";

export interface CurvePoint {
  n: number;
  vote: number;
  bestOfN: number;
  weightedVote: number;
  oracle: number;
}

export interface RankedCandidate {
  /** Where the whole text is. */
  row: number;
  attempt: number;
  /** The start of its text. */
  excerpt: string;
  answer: string | null;
  /** Null without a gold answer or the file's own verdict. */
  correct: boolean | null;
  score: number | null;
  stepScores: (number | null)[];
}

export interface RankedProblem {
  /** Its first row. */
  row: number;
  id: string | number | null;
  problem: string;
  gold: string | null;
  /** The best first; those without a score last. */
  candidates: RankedCandidate[];
}

export interface BestOfNReport {
  /** The model, or the name of the recorded scores. */
  model: string;
  reducer: Reducer;
  /** The scores are an outcome reward model's, and the reducer played no part. */
  outcome?: true;
  /** Those behind the curve, which is empty if none can be graded. */
  problems: number;
  /** Random subsets behind each point. */
  subsets: number;
  curve: CurvePoint[];
  /** The vote's best accuracy, the N that it takes, and the least N at which best-of-N does as well. */
  match: { accuracy: number; voteN: number; bestOfN: number | null } | null;
  ranked: RankedProblem[];
  failures: { row: number; error: string }[];
  notes: string[];
}

export interface SamplingOptions {
  temperature?: number;
  /** For a whole solution; a single step gets at most 256. */
  maxTokens?: number;
  seed?: number;
}

export interface BeamOptions extends SamplingOptions {
  width?: number;
  expansions?: number;
  maxSteps?: number;
}

export interface BeamNode {
  /** Its index in `nodes`. */
  id: number;
  /** Null for a first step. */
  parent: number | null;
  /** 0-based. */
  depth: number;
  text: string;
  /** The PRM's probability for this step. */
  score: number | null;
  /** What the chain up to here is ranked by: the mean logit of its steps, as a probability. */
  value: number | null;
  /** `kept` was (or is about to be) expanded; `finished` ends a solution. */
  state: "kept" | "pruned" | "finished";
  /** Samples with this very text, which were dropped. */
  duplicates: number;
}

export interface BeamTree {
  problem: string;
  generator: string;
  model: string;
  nodes: BeamNode[];
  /** The ids from the first step to the last of the best chain; empty while the search runs. */
  best: number[];
  /** Null unless the best chain finished with an answer. */
  answer: string | null;
  correct: boolean | null;
}

export interface SearchOptions extends BeamOptions {
  method: "sample" | "beam";
  /** Solutions for each problem, when sampling. */
  samples?: number;
}

export interface SearchSummary {
  /** A pool file, which best-of-N and the dataset view open. */
  out: string | null;
  problems: number;
  failed: number;
  /** Problems with a gold answer, and those of them whose best-ranked (else first) solution reaches it. */
  graded: number;
  solved: number;
}

export interface Suggestion {
  text: string;
  score: number | null;
  /** Errors that the exact checks prove in it. Such a suggestion ranks last. */
  findings: string[];
}

export interface Suggestions {
  step: number;
  generator: string;
  model: string;
  /** The step as it stands, for comparison. */
  current: Suggestion;
  /** The best first; none repeats another or the current step. */
  suggestions: Suggestion[];
}

export interface RolloutOptions extends SamplingOptions {
  /** Completions of each prefix. */
  rollouts?: number;
  /** Finds the first error by bisection, rather than trying every prefix. */
  binarySearch?: boolean;
}

export interface RolloutLabels {
  /** For each step, how many completions after it reached the gold answer; null where none was tried. */
  steps: ({ successes: number; times: number } | null)[];
  /** The first step after which no completion succeeds; −1 for none; null when the generator cannot tell. */
  firstError: number | null;
}

export interface RolloutSummary {
  /** The result file. */
  out: string | null;
  /** The label log. */
  labels: string;
  rows: number;
  /** Without a gold answer. */
  skipped: number;
  /** Left unlabelled, because the generator cannot solve the problem at all. */
  undecided: number;
  failed: number;
  labelledSteps: number;
}
