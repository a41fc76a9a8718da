import type { Job } from "../../support/job";
import type { ChatPrompt, GenerateRequest } from "../types";

/** A piece of a streamed reply. The last has `finish`. */
export interface Delta {
  thinking?: string | null;
  text?: string | null;
  finish?: "end" | "length";
}

export interface TokenOdds {
  token: string;
  logprob: number;
}

/** The most that any of the servers gives. */
export const TOP_TOKENS = 20;

/** One way of talking to chat servers. */
export interface Dialect {
  /** Whether the server goes on from a prefill, rather than starting a new turn after it. */
  continues: boolean;
  /** True also where the server does not say; it then refuses the request. */
  seesImages: boolean;
  /** What the server tells about the weights, which may change under one name. */
  weights: string;
  stream(request: GenerateRequest, job: Job): AsyncGenerator<Delta>;
  /** The likeliest next tokens; none if the server does not tell. */
  nextTokens(prompt: ChatPrompt, job: Job): Promise<TokenOdds[]>;
}
