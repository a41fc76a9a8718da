import type { SectionKind, Trace } from "../../src/trace/types";

/** A stretch of the map, up to the start of the next: a trace's section, or a step of an agent's run. */
export interface MapPart {
  start: number;
  kind: SectionKind | "call" | "failed" | "message";
  title: string;
  /** Written on it where there is room. */
  label?: string;
}

export const KIND_WORDS: Record<MapPart["kind"], string> = {
  setup: "Setting up",
  attempt: "Attempt",
  check: "Check",
  revision: "Going back",
  loop: "Loop",
  reply: "Reply",
  call: "Call",
  failed: "Failed call",
  message: "Message",
};

/** The steps of a section, as `from` up to but not including `to`. */
export function stepsOf({ sections }: Trace, section: number, steps: number): [from: number, to: number] {
  return [sections[section].start, sections[section + 1]?.start ?? steps];
}

export const sectionAt = ({ sections }: Trace, step: number): number =>
  sections.findLastIndex(({ start }) => start <= step);

export const stepRange = (from: number, to: number): string =>
  to - from > 1 ? `${from + 1}–${to}` : `${from + 1}`;
