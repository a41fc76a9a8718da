import type { Job } from "../../support/job";
import type { Tokens } from "../../support/token-tally";
import type { ChatPrompt, GenerateRequest } from "../types";

/** A piece of a streamed reply. The last has `finish`. */
export interface Delta {
  thinking?: string | null;
  text?: string | null;
  finish?: "end" | "length";
  tokens?: Tokens;
}

export interface TokenOdds {
  token: string;
  logprob: number;
}

/** The most that any of the servers gives. */
export const TOP_TOKENS = 20;

/** One way of talking to a model that runs elsewhere. */
export interface Dialect {
  /** Whether it goes on from a prefill, rather than starting a new turn after it. Null if there is no telling. */
  continues(job: Job): Promise<boolean | null>;
  /** True also where the server does not say; it then refuses the request. */
  seesImages: boolean;
  /** What the server tells about the weights, which may change under one name. */
  weights: string;
  contextTokens?: number;
  stream(request: GenerateRequest, job: Job): AsyncGenerator<Delta>;
  /** The likeliest next tokens; none if the server does not tell. */
  nextTokens(prompt: ChatPrompt, job: Job): Promise<TokenOdds[]>;
}
