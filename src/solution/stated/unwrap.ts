import type { Passage, Span } from "../types";

const WRAPPERS = [
  ["**", "**"],
  ["__", "__"],
  ["*", "*"],
  ["`", "`"],
  ["$$", "$$"],
  ["$", "$"],
  ["\\(", "\\)"],
  ["\\[", "\\]"],
];

/** A span without the Markdown, delimiters and punctuation around it. */
export function unwrapped(source: string, span: Span): Passage {
  let { start, end } = span;
  for (;;) {
    while (start < end && /\s/.test(source[start])) start++;
    while (end > start && /[\s.,;]/.test(source[end - 1]) && !source.endsWith("\\right.", end)) end--;
    const text = source.slice(start, end);
    const wrapper = WRAPPERS.find(
      ([open, close]) =>
        text.length > open.length + close.length &&
        text.startsWith(open) &&
        text.replaceAll("\\$", "  ").indexOf(close, open.length) === text.length - close.length,
    );
    if (wrapper) [start, end] = [start + wrapper[0].length, end - wrapper[1].length];
    else if (text.endsWith("**") && !text.slice(0, -2).includes("**")) end -= 2;
    else return { start, end, text };
  }
}
