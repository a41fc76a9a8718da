import type { SectionKind, Trace } from "../../src/trace/types";

export const KIND_WORDS: Record<SectionKind, string> = {
  setup: "Setting up",
  attempt: "Attempt",
  check: "Check",
  revision: "Going back",
  loop: "Loop",
  reply: "Reply",
};

/** The steps of a section, as `from` up to but not including `to`. */
export function stepsOf({ sections }: Trace, section: number, steps: number): [from: number, to: number] {
  return [sections[section].start, sections[section + 1]?.start ?? steps];
}

export const sectionAt = ({ sections }: Trace, step: number): number =>
  sections.findLastIndex(({ start }) => start <= step);

export const stepRange = (from: number, to: number): string =>
  to - from > 1 ? `${from + 1}–${to}` : `${from + 1}`;
