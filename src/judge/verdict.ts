import type { Reply } from "./cache";
import { type Style, thinksFirst } from "./judge";
import { markedText } from "./parse/marked-text";
import { type SplitReply, splitThinking } from "./parse/thinking";
import type { Reasoning } from "./types";

/** A reply as far as it has come. */
export type ReplySoFar = Reply & { writing?: boolean; cached?: boolean };

export const writingReply = (text: string): ReplySoFar => ({
  text,
  cutOff: false,
  probabilities: null,
  writing: true,
});

export function splitReply({ text, writing, cutOff }: ReplySoFar, style: Style): SplitReply {
  if (!writing && !cutOff) return splitThinking(markedText(text));
  // An unfinished reply may end in half a tag.
  return splitThinking(markedText(text.replace(/<\/?\w{0,12}$/, "")), thinksFirst(style));
}

export interface Settled {
  /** The verdict, as an index into the allowed answers. */
  choice: number | null;
  facts: Pick<Reasoning, "raw" | "state" | "steered" | "confidence" | "cached" | "tokens">;
}

/**
 * What the judge wrote stands, provided that it finished: until then it might take it back. Failing that,
 * the likeliest allowed answer is the verdict, marked as steered. Failing that too, there is none.
 */
export function settle(
  written: number | null,
  { text, cutOff, probabilities, writing, cached = false, tokens }: ReplySoFar,
): Settled {
  const state = writing ? "writing" : cutOff ? "cut-off" : "finished";
  const own = state === "finished" ? written : null;
  const choice = own ?? (probabilities && likeliest(probabilities));
  const confidence = choice === null ? null : (probabilities?.[choice] ?? null);
  return {
    choice,
    facts: { raw: text, state, steered: own === null && choice !== null, confidence, cached, tokens },
  };
}

function likeliest(probabilities: number[]): number | null {
  const best = Math.max(...probabilities);
  const at = probabilities.indexOf(best);
  return at >= 0 && at === probabilities.lastIndexOf(best) ? at : null;
}

export function replyNotes({ state, steered }: Settled["facts"], hasVerdict: boolean): string[] {
  return [
    state === "cut-off" && "The judge ran out of tokens before it had finished.",
    steered && "The judge wrote no verdict; this one is the answer it found likeliest when made to choose.",
    state === "finished" && !hasVerdict && "The judge's reply holds no verdict.",
  ].filter((note) => note !== false);
}
