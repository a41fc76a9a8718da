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
export function identityOf(asked: Problem): string[] {
  const turns = earlierTurns(asked).flatMap(({ role, content }) => [role, normalText(content)]);
  const images = (asked.images ?? []).flatMap((image) => ["image", imageName(image)]);
  return [normalText(asked.problem), ...turns, ...images];
}

export function problemKey(asked: Problem): string {
  return fingerprint(...identityOf(asked));
}

/** For a format or a model that takes one text: the problem, or the whole chat where there was one before it. */
export function problemText(asked: Problem): string {
  if (earlierTurns(asked).every(({ role }) => role === "system")) return asked.problem;
  return asked.conversation!.map(({ role, content }) => `${role}: ${content}`).join("\n\n");
}

/** An image that is given as data, and not by its path, is known by its fingerprint. */
export function imageName(image: string): string {
  return image.startsWith("data:") ? `image ${fingerprint(image)}` : image;
}

/** The problem alone, without the rest of its row. */
export function problemOf({ problem, conversation, images }: Problem): Problem {
  return { problem, ...(conversation && { conversation }), ...(images && { images }) };
}

/** A trajectory brings its moves along, as far as `steps` go. In a pool or a pair, those of the sample with these steps. */
export function solutionOf(
  asked: Problem & Pick<Solution, "run" | "results"> & { attempts?: Pick<Solution, "run" | "steps">[] },
  steps: string[],
): Solution {
  const whole = asked.run ?? asked.attempts?.find((each) => each.steps === steps)?.run;
  const run = whole && { moves: whole.moves.slice(0, steps.length), tools: whole.tools };
  return {
    ...problemOf(asked),
    ...(asked.imagePlace && { imagePlace: asked.imagePlace }),
    steps,
    ...(run && { run }),
    ...(asked.results && { results: asked.results }),
  };
}
