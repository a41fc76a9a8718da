import type { Style } from "./judge";
import { TAGGED_ANSWER } from "./parse/answers";
import { quoteFinder } from "./parse/locate";
import { readPreamble } from "./parse/preamble";
import { parseProse, type Sources } from "./parse/prose";
import { readSections } from "./parse/sections";
import type { Pair, Round, Side } from "./types";
import { type ReplySoFar, settle, splitReply } from "./verdict";

export const SIDES: Side[] = ["A", "B"];

/** Makes a round of a reply, whole or still being written. `pair` is in the user's order. */
export function readRound(reply: ReplySoFar, pair: Pair, swapped: boolean, style: Style): Round {
  const split = splitReply(reply, style);
  const sections = readSections(split.body);
  const label = TAGGED_ANSWER.find(split.body)?.label;
  const written = SIDES.findIndex((side) => side.toLowerCase() === label);
  const { choice, facts } = settle(written < 0 ? null : written, reply);
  const sideOf = (side: Side): Side => (swapped ? SIDES[1 - SIDES.indexOf(side)] : side);
  return {
    swapped,
    verdict: choice === null ? null : sideOf(SIDES[choice]),
    ...readPreamble(split, sections),
    evaluation: parseProse((sections.eval ?? sections.rest).text, { sideOf, locate: locatorOf(pair) }),
    ...facts,
  };
}

/** A quote that the judge gives to one side is not looked for on the other: it would be a false quote. */
function locatorOf({ problem, a, b }: Pair): Sources["locate"] {
  const finders = { A: quoteFinder(a), B: quoteFinder(b), problem: quoteFinder(problem) };
  return (quote, side) => {
    for (const part of side ? [side] : [...SIDES, "problem" as const]) {
      const span = finders[part](quote);
      if (span) return { part, span };
    }
    return null;
  };
}
