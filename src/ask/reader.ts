import type { Judge } from "../judge/judge";
import type { LanguageModel } from "../models/types";

const BYTES_PER_TOKEN = 3;
const LEAST_ROOM = 600;
const REPLY_TOKENS = { server: 4096, local: 1024, thinking: 16_384 };

export interface ReaderOptions {
  maxTokens?: number;
  /** Asks again even where the cache holds a reply. */
  fresh?: boolean;
}

/** A chat model with the limits under which it answers questions. */
export type Reader = Pick<Judge, "model" | "maxTokens" | "spareTokens" | "fresh">;

export function readerOf(model: LanguageModel, options: ReaderOptions = {}): Reader {
  const { device, contextTokens = Infinity } = model.info;
  const most = Math.floor(contextTokens / 4);
  const maxTokens =
    options.maxTokens ?? Math.min(REPLY_TOKENS[device === "server" ? "server" : "local"], most);
  const spareTokens = options.maxTokens ? 0 : Math.min(REPLY_TOKENS.thinking, most) - maxTokens;
  return { model, maxTokens, spareTokens, fresh: options.fresh ?? false };
}

/** How many bytes of material fit beside the instructions and the reply. It is a guess, and the model has the last word. */
export function roomOf({ model, maxTokens }: Reader, instructions: { content: string }[]): number {
  const { contextTokens = Infinity } = model.info;
  const taken = Buffer.byteLength(instructions.map(({ content }) => content).join(""));
  return Math.max(LEAST_ROOM, (contextTokens - maxTokens) * BYTES_PER_TOKEN - taken);
}
