import { restore } from "../markers";
import type { Prose, QuotePlace, Side } from "../types";
import { CITATION } from "./marked-text";
import { withoutTags } from "./sections";

/** Knows the texts that the judge saw. */
export interface Sources {
  /** The user's name for the response that the judge calls `side`. */
  sideOf?(side: Side): Side;
  locate(quote: string, side?: Side): QuotePlace | null;
}

export function parseProse(text: string, sources: Sources): Prose[] {
  const parts: Prose[] = [];
  const addText = (piece: string): void => {
    const clean = withoutTags(piece);
    if (clean) parts.push({ kind: "text", text: clean });
  };
  const trimmed = text.trim();
  let position = 0;
  for (const match of trimmed.matchAll(CITATION)) {
    addText(trimmed.slice(position, match.index));
    position = match.index + match[0].length;
    const [, tag, letter, closed, unclosed] = match;
    const content = restore(closed ?? unclosed).trim();
    const side = letter ? sources.sideOf?.(letter.toUpperCase() as Side) : undefined;
    if (tag.toLowerCase() === "quote" && content) parts.push(quoteOf(content, side, sources));
    else if (side && content) parts.push({ kind: "summary", text: content, side });
    else addText(content);
  }
  addText(trimmed.slice(position));
  return trimEnds(parts);
}

function quoteOf(content: string, side: Side | undefined, sources: Sources): Prose {
  const text = content.replace(/^["“]([^]+)["”]$/, "$1");
  return { kind: "quote", text, ...(side && { side }), place: sources.locate(text, side) };
}

function trimEnds(parts: Prose[]): Prose[] {
  const [first, last] = [parts[0], parts.at(-1)];
  if (first?.kind === "text") first.text = first.text.trimStart();
  if (last?.kind === "text") last.text = last.text.trimEnd();
  return parts.filter((part) => part.text);
}

/** Prose as one string, for hovers and the terminal. */
export function proseText(parts: Prose[]): string {
  return parts
    .map((part) =>
      part.kind === "quote" ? `“${part.text}”${part.place ? "" : " (not in the source)"}` : part.text,
    )
    .join("");
}
