import { earlierTurns } from "../solution/problem";
import type { Solution } from "../solution/types";
import { sum } from "../support/numbers";
import { sectionsOf } from "../trace/sections";
import type { Judge } from "./judge";

/** One asking about a long trace: the steps from `start` up to `end`, after those from `from` as given. */
export interface Part {
  from: number;
  start: number;
  end: number;
}

/** How much of a solution goes into one request. */
export interface Room {
  characters: number;
  steps: number;
}

const CHARACTERS_PER_TOKEN = 3;
const INSTRUCTIONS = 1200;
const STEP_TAGS = 25;
/** The room is a guess, so a solution this short is tried whole whatever the guess says. */
const LEAST_CHARACTERS = 2000;
const REPLY_TOKENS_PER_STEP = 64;
const LEAST_STEPS = 32;

export const sizeOf = (steps: string[]): number => sum(steps.map((step) => step.length + STEP_TAGS));

export const problemSize = (solution: Solution): number =>
  sum([solution.problem, ...earlierTurns(solution).map(({ content }) => content)].map((text) => text.length));

/** A judge that writes a line for each step must have room for them all in its reply. */
const stepsPerReply = (maxTokens: number): number =>
  Math.max(LEAST_STEPS, Math.floor(maxTokens / REPLY_TOKENS_PER_STEP));

export function roomOf({ model, maxTokens, style, rubric }: Judge, solution: Solution): Room {
  const { contextTokens = Infinity } = model.info;
  const forPrompt = (contextTokens - Math.min(maxTokens, contextTokens / 2)) * CHARACTERS_PER_TOKEN;
  return {
    characters: Math.max(LEAST_CHARACTERS, forPrompt - INSTRUCTIONS - rubric.length - problemSize(solution)),
    steps: style === "critic" ? Infinity : stepsPerReply(maxTokens),
  };
}

/** A run's tools stand in every request, and every style gives each of its steps a line. */
export function roomForRun({ maxTokens }: Judge, { characters }: Room, toolsSize: number): Room {
  return { characters: Math.max(LEAST_CHARACTERS, characters - toolsSize), steps: stepsPerReply(maxTokens) };
}

/** How many parts a trace makes for a judge that can read all of it. */
export function countParts(steps: string[], maxTokens: number): number {
  const room = { characters: Infinity, steps: stepsPerReply(maxTokens) };
  const breaks = steps.length > room.steps ? breaksOf(steps) : [];
  let parts = 0;
  for (let start = 0; start < steps.length; parts++)
    start = partAt(steps, start, steps.length - 1, room, breaks).end;
  return parts;
}

export const breaksOf = (steps: string[]): number[] => sectionsOf(steps).map(({ start }) => start);

/** The part that begins at `start`, and reaches `last` at most. It ends at one of `breaks` if that still leaves it half full. */
export function partAt(
  steps: string[],
  start: number,
  last: number,
  room: Room,
  breaks: number[] = [],
): Part {
  // A third of the room is kept for what came just before.
  const own = room.characters - Math.min(room.characters / 3, sizeOf(steps.slice(0, start)));
  let [end, size] = [start + 1, sizeOf([steps[start]])];
  while (end <= last && end - start < room.steps && (size += sizeOf([steps[end]])) <= own) end++;
  if (end <= last) end = breaks.findLast((at) => at <= end && at > (start + end) / 2) ?? end;
  let [from, left] = [start, room.characters - sizeOf(steps.slice(start, end))];
  while (from > 0 && (left -= sizeOf([steps[from - 1]])) >= 0) from--;
  return { from, start, end };
}
