import type { Loop } from "../../src/trace/types";

/** Loops together take at most this share of a map, or they would leave no room for the work before them. */
const LOOPS_SHARE = 0.22;
/** In characters, so that the shortest step can still be hit. */
const LEAST_STEP = 20;

/** Where each step begins on a map, from 0 to 1, by its length; and at the end, 1. */
export function scaleOf(sizes: number[], loops: Pick<Loop, "start" | "end">[] = []): number[] {
  const isLooping = sizes.map((_, step) => loops.some(({ start, end }) => step >= start && step < end));
  const weights = sizes.map((size) => Math.max(size, LEAST_STEP));
  const [work, looping] = [false, true].map((wanted) =>
    weights.reduce((total, weight, step) => total + (isLooping[step] === wanted ? weight : 0), 0),
  );
  const squeeze =
    work > 0 && looping > 0 ? Math.min(1, (work * LOOPS_SHARE) / (1 - LOOPS_SHARE) / looping) : 1;
  const whole = work + looping * squeeze;
  let reached = 0;
  return [0, ...weights.map((weight, step) => (reached += weight * (isLooping[step] ? squeeze : 1)) / whole)];
}
