import { cueOf } from "./cues";
import { titleOf } from "./title";
import type { Loop, Section, SectionKind } from "./types";

const [FEWEST, MOST] = [4, 40];
/** A section is about a screen long, where that keeps their number in bounds. */
const USUAL_CHARACTERS = 1500;
/** Setting up is over by here, even if no step says so. */
const SETUP_SHARE = 0.12;

const LOOKS = /\b(?:check|test|verif|confirm|recap|make sure)/i;

interface Known {
  loops?: Pick<Loop, "start" | "end" | "text">[];
  /** The first step of the reply, and the first that reaches the final answer. */
  reply?: number | null;
  answerFirstAt?: number | null;
}

/** Cuts a trace where its writer turns: the strongest turns first, and never into slivers. */
export function sectionsOf(
  steps: string[],
  { loops = [], reply = null, answerFirstAt = null }: Known = {},
): Section[] {
  if (steps.length === 0) return [];
  const inLoop = (step: number): boolean => loops.some(({ start, end }) => step >= start && step < end);
  // A loop weighs nothing, so that it does not use up the sections of the work before it.
  const offsets = [0];
  for (const [at, step] of steps.entries()) offsets.push(offsets[at] + (inLoop(at) ? 0 : step.length));
  const workEnd = reply || steps.length;
  const total = offsets[workEnd];
  const cues = steps.map((step, at) => (at > 0 && at < workEnd && !inLoop(at) ? cueOf(step) : undefined));

  const starts = new Map<number, SectionKind>([[0, "setup"]]);
  for (const { end } of loops) if (end < steps.length) starts.set(end, cues[end]?.kind ?? "attempt");
  if (reply !== null) starts.set(reply, "reply");
  for (const { start } of loops) starts.set(start, "loop");

  const wanted = Math.max(FEWEST + 1, Math.min(MOST - 4, Math.round(total / USUAL_CHARACTERS) + 3));
  const usual = total / wanted;
  const room = (step: number): number =>
    Math.min(
      total - offsets[step],
      ...[...starts.keys()].map((start) => Math.abs(offsets[step] - offsets[start])),
    );
  const free = [...steps.keys()].filter((step) => step > 0 && step < workEnd && !inLoop(step));
  const strength = (step: number): number => cues[step]?.strength ?? 0;
  function cut(candidates: number[], least: (step: number) => number, most: number): void {
    for (const step of candidates)
      if (starts.size < most && !starts.has(step) && room(step) >= least(step))
        starts.set(step, cues[step]?.kind ?? "attempt");
  }

  const early = free.filter(
    (step) => offsets[step] <= Math.min(SETUP_SHARE * total, USUAL_CHARACTERS) || step === 1,
  );
  const setupEnd =
    early.find((step) => cues[step]?.kind === "attempt" && offsets[step] > 150) ?? early.at(-1);
  if (setupEnd && !starts.has(setupEnd)) starts.set(setupEnd, "attempt");
  // What follows the answer is what a reader most wants told apart.
  const afterAnswer =
    answerFirstAt === null ? [] : free.filter((step) => step > answerFirstAt && strength(step) >= 2);
  cut(afterAnswer.slice(0, 1), () => 1, MOST);
  // The weaker a turn, the more room it needs. So weak ones only break up what would be too long.
  const ROOM = [2, 1.2, 0.8, 0.35, 0.35];
  for (const level of [4, 3, 2, 1, 0])
    cut(
      free.filter((step) => strength(step) === level),
      () => ROOM[level] * usual,
      MOST,
    );
  while (starts.size < FEWEST) {
    const [roomiest] = free.filter((step) => !starts.has(step)).sort((a, b) => room(b) - room(a));
    const step = roomiest ?? [...steps.keys()].find((each) => !starts.has(each));
    const isShort =
      loops.length > 0 ? steps.join("").length < FEWEST * USUAL_CHARACTERS : steps.length < 2 * FEWEST;
    if (step === undefined || (roomiest === undefined && isShort)) break;
    starts.set(step, inLoop(step) ? "loop" : step >= workEnd ? "reply" : (cues[step]?.kind ?? "attempt"));
  }

  const ordered = [...starts].sort(([a], [b]) => a - b).slice(0, MOST);
  return ordered.map(([start, kind], at) => {
    const loop = loops.find((each) => each.start === start);
    const isAfterAnswer = answerFirstAt !== null && start > answerFirstAt;
    // Before the answer, to check or test is to explore.
    const isSecondLook =
      isAfterAnswer && kind !== "reply" && !inLoop(start) && LOOKS.test(steps[start].slice(0, 140));
    return {
      start,
      kind: isSecondLook ? "check" : kind,
      title: titleOf(loop ? [loop.text] : steps.slice(start, ordered[at + 1]?.[0])),
    };
  });
}
