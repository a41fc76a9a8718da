import type { Passage, Span } from "./types";

/** A line that holds something. A formula or code block counts as part of the line that it starts on. */
export interface Line extends Span {
  /** Trimmed, with formulas and code masked. */
  masked: string;
  indent: number;
  startsParagraph: boolean;
}

/** Rules, comments, page breaks and list or trace delimiters: they part paragraphs but are no one's reasoning. */
const SCAFFOLDING =
  /^(?:[-*_=]{3,}|<!--.*-->|%.*|\\(?:begin|end)\{(?:enumerate|itemize)\}(?:\[.*\])?|\\end\{(?:solution|questions|parts)\}|\\(?:maketitle|qed|(?:big|med|small)skip|(?:new|clear)page|pagebreak|vfill|hrule|vspace\*?\{[^{}]*\})|<\/?details(?: open)?>|<[bh]r ?\/?>)$/;

export function linesOf(masked: string, within: Span): Line[] {
  const lines: Line[] = [];
  let start = within.start;
  let startsParagraph = true;
  for (const raw of masked.slice(within.start, within.end).split("\n")) {
    const trimmed = raw.trim();
    if (trimmed && !SCAFFOLDING.test(trimmed)) {
      const indent = raw.length - raw.trimStart().length;
      lines.push({
        start: start + indent,
        end: start + indent + trimmed.length,
        masked: trimmed,
        indent,
        startsParagraph,
      });
      startsParagraph = false;
    } else startsParagraph = true;
    start += raw.length + 1;
  }
  return lines;
}

export function passageOf(text: string, start: number, end: number): Passage {
  return { start, end, text: text.slice(start, end) };
}
