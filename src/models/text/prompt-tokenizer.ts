import type { ChatMessage } from "../types";

/** What laying out a prompt needs, from a tokenizer on this machine or a server's. */
export interface PromptTokenizer {
  /** The beginning-of-text token, or "". */
  readonly bos: string;
  /** Whether transformers would put it first without being asked. */
  readonly addsBos: boolean;
  /** What stands for the problem's images in a text to encode; absent if none is shown. */
  readonly images?: string;
  /** Every text from a user goes through this, so that `encode` takes no part of it for a special token. */
  asText(text: string): string;
  /** Adds no tokens of its own. */
  encode(text: string): number[] | Promise<number[]>;
  renderChat(messages: ChatMessage[]): string | Promise<string>;
}

// Unicode sets these aside for a program's own use, so no text that people exchange has them.
export const GUARD = "\ufdd0";
/** Holds a place in a chat message, to find it again once the template has been filled in. */
export const PLACE = "\ufdd1";
/** Holds the place of a turn's images. */
export const IMAGES = "\ufdd2";

/** Puts a guard after the first character of every match, even of matches that overlap. */
export function guard(text: string, tokens: RegExp): string {
  return text
    .replaceAll(PLACE, "")
    .replaceAll(IMAGES, "")
    .replace(new RegExp(`(?=${tokens.source})[^]`, "gu"), `$&${GUARD}`);
}
