import type { ModelRequest } from "../models/types";
import type { ImagePlace, ImageUse, LabelValue, Problem, Solution, Span } from "../solution/types";
import type { Tokens } from "../support/token-tally";

export const JUDGE_STYLES = ["auto", "rubric", "distilled", "thinkprm", "critic", "tips"] as const;
/** Which family's prompt and output grammar a judge gets; `auto` goes by the model's name. */
export type JudgeStyle = (typeof JUDGE_STYLES)[number];

export interface JudgeOptions {
  style?: JudgeStyle;
  /** The user's own rubric, which replaces the one that the judge would write. */
  rubricFile?: string;
  /** Replacement prompts: at most one for explaining and one for comparing, told apart by their placeholders. */
  promptFiles?: string[];
  maxTokens?: number;
  thinkingBudget?: number;
  /** Samples for each order of a pair, whose majority is that order's verdict, and for a solution that the judge rates. */
  votes?: number;
  seed?: number;
  /** False keeps to what the judge writes: no forced verdict and no confidence. */
  steer?: boolean;
  /** Asks again even if the cache holds a reply. */
  fresh?: boolean;
}

export type { ImagePlace, ImageUse };

/** A request for a model that rates steps. Only `judge:M` reads `judging`. */
export interface RaterRequest extends ModelRequest {
  judging?: JudgeOptions;
  /** For solutions that do not come with their own. */
  imagePlace?: ImagePlace;
}

/** What was asked. Markdown images in the problem are found without being listed in `images`. */
export type Question = Problem;

export type ExplainSubject = Question & Solution;

export type Side = "A" | "B";

export interface Pair extends Question {
  a: string;
  b: string;
}

export interface RubricItem {
  name: string;
  /** A share of 1; null where the judge gave none. */
  weight: number | null;
  description: string;
}

/** `A` and `B` are the user's first and second response, whichever order the judge saw them in. */
export type QuotePlace = ({ part: "problem" | Side } | { part: "step"; step: number }) & { span: Span };

/** A run of the judge's prose. A quote whose `place` is null is not in the source. */
export type Prose =
  | { kind: "text"; text: string }
  | { kind: "quote"; text: string; side?: Side; place: QuotePlace | null }
  | { kind: "summary"; text: string; side: Side };

/** What any reply holds. A part that the judge has not written (yet) is empty. */
export interface Reasoning {
  raw: string;
  thinking: string;
  task: "reasoning" | "chat" | null;
  rubric: RubricItem[];
  justification: string;
  ownSolution: string;
  /** In an explanation, only what belongs to no one step. */
  evaluation: Prose[];
  /** `cut-off`: the judge ran out of tokens. */
  state: "writing" | "finished" | "cut-off";
  /** The judge wrote no verdict, so the verdict is the likeliest of the allowed answers. */
  steered: boolean;
  /** The verdict's probability among the allowed answers, where the model can tell. */
  confidence: number | null;
  cached: boolean;
  /** What this reply took, where the model says. None for one from the cache. */
  tokens?: Tokens;
}

export type Verdict = "correct" | "incorrect";

/** What a whole reply comes to for one step. */
export interface StepCall {
  verdict: Verdict;
  /** That the step is right, where the model can tell. */
  probability?: number;
}

export interface StepOpinion {
  /** As written for this step. */
  verdict: Verdict | null;
  reason: Prose[];
  /** In an agent's run. A neutral step has no verdict. */
  label?: LabelValue;
  /** Absent where the reply is unfinished, silent on this step, or at odds with itself. */
  call?: StepCall;
}

export interface Explanation extends Reasoning {
  kind: "explanation";
  judge: string;
  /** The one step that was asked about; null for the whole solution. */
  focus: number | null;
  /** On the solution, or on the `focus` step. Null is "no verdict". */
  verdict: Verdict | null;
  /** Null when no step is wrong or the judge did not say which. */
  firstError: number | null;
  /** Exactly one per step of the solution. */
  steps: StepOpinion[];
  /** New text for the whole of one step. */
  correction: { step: number; text: string } | null;
  images: ImageUse[];
  /** What the reader should know, as sentences: a cut-off reply, unseen images, verdicts at odds. */
  notes: string[];
}

/** One asking of a pair. */
export interface Round extends Reasoning {
  /** The judge saw B first, so its own words call it "A". `verdict`, `side` and `place` are already turned back. */
  swapped: boolean;
  verdict: Side | null;
}

export interface Comparison {
  kind: "comparison";
  judge: string;
  /** A side only when both orders prefer it; null while writing, or when an order gave no verdict. */
  verdict: Side | "inconsistent" | null;
  /** The mean probability of the preferred side over the rounds, where the model can tell. */
  confidence: number | null;
  /** The verdict with A shown first, and with B shown first. */
  orders: [Side | null, Side | null];
  rounds: Round[];
  tokens?: Tokens;
  images: ImageUse[];
  notes: string[];
}

export interface JudgeRunSummary {
  /** The result file, if one was asked for. */
  out: string | null;
  rows: number;
  /** Rows that were left out because the PRM does not doubt them. */
  skipped: number;
  failed: number;
  /** Its row and its cause. */
  firstFailure?: string;
  tokens?: Tokens;
  /** The log, and how many solutions have the judge's labels in it, if that was asked for. */
  labels?: { path: string; solutions: number };
  /** Counts by verdict; "none" counts the missing ones. */
  verdicts: Partial<Record<Verdict | Side | "inconsistent" | "none", number>>;
}
