import type { Span } from "../../solution/types";

/** A quote or summary with its tags. One that is never closed ends with its line. */
export const CITATION =
  /<(quote|summary)(?:_([AB]))?>(?:<\1(?:_[AB])?>)*(?:((?:(?!<(?:quote|summary)(?:_[AB])?>)[^])*?)<\/(?:quote|summary)(?:_[AB])?>|([^\n<]*))/gi;

/**
 * A stretch of a reply. Markers are looked for in `visible`, where the judge's quotes are blotted out,
 * so that nothing it quotes can pass for its own verdict. Both strings have the same offsets.
 */
export interface MarkedText {
  text: string;
  visible: string;
  /** Where the stretch starts in the whole reply. */
  offset: number;
}

export function markedText(text: string): MarkedText {
  return { text, visible: text.replace(CITATION, (citation) => "x".repeat(citation.length)), offset: 0 };
}

export function slice({ text, visible, offset }: MarkedText, start: number, end?: number): MarkedText {
  return { text: text.slice(start, end), visible: visible.slice(start, end), offset: offset + start };
}

export function without({ text, visible, offset }: MarkedText, { start, end }: Span): MarkedText {
  const cut = (whole: string): string => whole.slice(0, start) + whole.slice(end);
  return { text: cut(text), visible: cut(visible), offset };
}

export function lastMatch(text: string, pattern: RegExp): RegExpExecArray | undefined {
  return [...text.matchAll(pattern)].at(-1);
}
