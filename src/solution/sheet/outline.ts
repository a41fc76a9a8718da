import MarkdownIt from "markdown-it";
import type { Line } from "../lines";
import { isHeading } from "../step-starts";
import type { Span } from "../types";

/** A line with its place in the document's structure. */
export interface OutlineLine extends Line {
  /** The kind of heading that it is, such as `h2` or `\section`. */
  heading?: string;
  /** How many lists hold it, not counting one in which it opens an item. */
  depth: number;
}

/** LaTeX's ways to open a problem without a word. */
export const ITEM = /^\\(?:item|question|problem)\b(?:\[[^\]]*\])?\s*/;
const LATEX_LIST = /\\(begin|end)\{(?:enumerate|itemize|questions|parts|description)\}/g;

let markdown: InstanceType<typeof MarkdownIt> | undefined;

export function outlineOf(masked: string, body: Span, lines: Line[]): OutlineLine[] {
  const source = masked.slice(body.start, body.end);
  const { headings, depths } = markdownBlocks(source);
  let [row, latexDepth, read] = [0, 0, body.start];
  return lines.map((line) => {
    const passed = masked.slice(read, line.start);
    read = line.start;
    row += passed.split("\n").length - 1;
    for (const [, edge] of passed.replace(/^\s*%.*/gm, "").matchAll(LATEX_LIST))
      latexDepth += edge === "begin" ? 1 : -1;
    // A rule straight under a sentence is not meant as a heading's underline.
    const underlined = /^#|=|\.$/.test(line.masked) ? undefined : headings.get(row);
    const heading = isHeading(line) ? (headings.get(row) ?? /^\\?\w*/.exec(line.masked)![0]) : underlined;
    const depth = latexDepth > 0 ? latexDepth - Number(ITEM.test(line.masked)) : (depths.get(row) ?? 0);
    return { ...line, heading, depth };
  });
}

/** Headings and list depths, by line number. */
function markdownBlocks(source: string): { headings: Map<number, string>; depths: Map<number, number> } {
  if (!markdown) {
    markdown = new MarkdownIt().disable(["code", "reference", "table"]);
    markdown.core.ruler.enableOnly(["normalize", "block"]);
  }
  const [headings, depths] = [new Map<number, string>(), new Map<number, number>()];
  let depth = 0;
  for (const { type, tag, map } of markdown.parse(source.replaceAll("\r", " "), {})) {
    if (type === "heading_open" && map![1] - map![0] <= 2) headings.set(map![0], tag || "h");
    if (type === "list_item_close") depth--;
    if (type !== "list_item_open") continue;
    depths.set(map![0], depth++);
    for (let row = map![0] + 1; row < map![1]; row++) depths.set(row, depth);
  }
  return { headings, depths };
}
