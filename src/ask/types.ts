// This file imports only types, so that the webview can use it.
import type { Tokens } from "../support/token-tally";

export const HIDEABLE = ["thinking", "tool_results", "system"] as const;
export type Hideable = (typeof HIDEABLE)[number];

export const COMBINE_RULES = ["any", "all", "majority", "mean", "max", "min", "last"] as const;
export type CombineRule = (typeof COMBINE_RULES)[number];

/** Without `choices` or `scale`, the answer is yes or no. */
export interface Question {
  /** Its answers are the column `ask.NAME`. */
  name: string;
  question: string;
  /** What counts and what does not, one point each. */
  guidance?: string[];
  choices?: string[];
  /** The lowest and the highest answer. */
  scale?: [number, number];
  hide?: Hideable[];
  /** How the answers on a long sample's parts become one. */
  combine?: CombineRule;
}

export type AnswerValue = boolean | string | number;

/** A stretch of a sample, by one speaker. What comes before the response has no step. */
export interface Block {
  kind: "system" | "tools" | "user" | "assistant" | "thinking" | "response" | "tool_call" | "tool_result";
  step: number | null;
  text: string;
}

export interface Citation {
  /** Where Misstep found the quote. Null if that is in the prompt, or nowhere. */
  step: number | null;
  quote: string;
  found: boolean;
}

export interface Answer {
  name: string;
  value: AnswerValue;
  /** Of `value` among the allowed answers, where the model can tell. */
  probability: number | null;
  reason: string;
  citations: Citation[];
  /** It is a yes, and none of its quotes is in the sample. */
  unsupported: boolean;
  /** The judge wrote no answer, so this is the one that it found likeliest. */
  steered: boolean;
  /** In how many requests the sample was read. */
  parts: number;
  notes: string[];
  judge: string;
  /** The fingerprint of the question as it was asked. */
  question: string;
}

/** What a run will take, if nothing is stored or cached yet. */
export interface Cost {
  samples: number;
  requests: number;
  tokens: Tokens;
}

export interface AskSummary {
  name: string;
  out: string | null;
  samples: number;
  failed: number;
  unsupported: number;
  /** How many samples got each answer, by its text. */
  counts: Record<string, number>;
  firstFailure?: string;
}
