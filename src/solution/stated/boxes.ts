import type { Span } from "../types";

const BOX = /\\(?:boxed|fbox)\s*(?:\{|(?<=\s)([^\s${}\\]+))/g;
const MOST_BOXES = 8;

/** A box's content, and where the box around it starts and ends. */
interface Box extends Span {
  outer: Span;
}

/** The last few boxes that are closed and hold something. */
export function boxesIn(text: string): Box[] {
  return [...text.matchAll(BOX)].slice(-MOST_BOXES).flatMap((match) => {
    const start = match.index + match[0].length;
    if (match[1])
      return { start: start - match[1].length, end: start, outer: { start: match.index, end: start } };
    const end = closingBrace(text, start);
    return end !== null && text.slice(start, end).trim()
      ? { start, end, outer: { start: match.index, end: end + 1 } }
      : [];
  });
}

export const lastBox = (text: string): Span | null => boxesIn(text).at(-1) ?? null;

export function closingBrace(text: string, from: number): number | null {
  for (let at = from, depth = 1; at < text.length; at++) {
    if (text[at] === "\\") at++;
    else if (text[at] === "{") depth++;
    else if (text[at] === "}" && --depth === 0) return at;
  }
  return null;
}
