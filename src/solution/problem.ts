import { fingerprint } from "../support/hash";
import type { Problem, Solution, Turn } from "./types";

/** Texts that differ only in white space are the same text: editors and line endings change it freely. */
export function normalText(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}

/** The turns of a chat besides the one that is the problem. */
export function earlierTurns({ conversation = [] }: Problem): Turn[] {
  const asked = conversation.findLastIndex(({ role }) => role === "user");
  return conversation.filter((_, at) => at !== asked);
}

/**
 * The one meaning of "the same problem": the same words, about the same images, after the same turns.
 * Label logs store these keys, so the recipe is part of their format.
 */
export function problemKey(asked: Problem): string {
  const turns = earlierTurns(asked).flatMap(({ role, content }) => [role, normalText(content)]);
  const images = (asked.images ?? []).flatMap((image) => ["image", image]);
  return fingerprint(normalText(asked.problem), ...turns, ...images);
}

/** The problem alone, without the rest of its row. */
export function problemOf({ problem, conversation, images }: Problem): Problem {
  return { problem, ...(conversation && { conversation }), ...(images && { images }) };
}

export function solutionOf(asked: Problem, steps: string[]): Solution {
  return { ...problemOf(asked), steps };
}
