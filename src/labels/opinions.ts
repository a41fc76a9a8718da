import type { LabelOrigin } from "../datasets/types";
import type { Authored } from "./types";

/** Keeps each labeller's latest word on one thing. Time decides, since git may put lines in any order. */
export function withLatest<T extends Authored>(opinions: readonly T[], opinion: T): T[] {
  const earlier = opinions.find((other) => isSameVoice(other, opinion));
  if (earlier && earlier.time > opinion.time) return [...opinions];
  return [...opinions.filter((other) => other !== earlier), opinion];
}

/** A model never speaks for a person, even under that person's name. */
function isSameVoice(a: Authored, b: Authored): boolean {
  return a.labeller === b.labeller && isByPerson(a) === isByPerson(b);
}

export function isByPerson({ origin }: { origin: LabelOrigin }): boolean {
  return origin === "person" || origin === "accepted";
}

export function ownOpinion<T extends Authored>(opinions: readonly T[], labeller: string): T | undefined {
  return opinions.find((opinion) => opinion.labeller === labeller && isByPerson(opinion));
}

/** The viewer's own, else the latest person's, else the latest of the rest. */
export function prevailing<T extends Authored>(opinions: readonly T[], viewer?: string): T | undefined {
  const rank = (opinion: T): number => (!isByPerson(opinion) ? 0 : opinion.labeller === viewer ? 2 : 1);
  return opinions.toSorted((a, b) => rank(a) - rank(b) || a.time.localeCompare(b.time)).at(-1);
}
