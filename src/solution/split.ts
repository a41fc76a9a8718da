import { type Line, linesOf, passageOf } from "./lines";
import {
  countsUp,
  headingStarts,
  lineStarts,
  markerStarts,
  numberedStarts,
  paragraphStarts,
} from "./step-starts";
import type { Passage, Span, SplitMode } from "./types";
import { maskUnbreakable } from "./unbreakable";

export type FixedMode = Exclude<SplitMode, "auto">;

const STARTS: Record<FixedMode, (lines: Line[]) => Line[]> = {
  markers: markerStarts,
  numbered: numberedStarts,
  headings: headingStarts,
  paragraphs: paragraphStarts,
  lines: lineStarts,
  sentences: lineStarts,
};

/** Cuts reasoning into steps. No reasoning is dropped: an introduction goes with the first step. */
export function splitSteps(text: string, mode: SplitMode = "auto"): Passage[] {
  return splitWithin(text, maskUnbreakable(text), { start: 0, end: text.length }, mode).steps;
}

export function splitWithin(
  text: string,
  masked: string,
  within: Span,
  mode: SplitMode,
): { steps: Passage[]; splitBy: FixedMode } {
  let splitBy: FixedMode = mode === "auto" ? "paragraphs" : mode;
  const steps = partsAroundThinking(masked, within).flatMap((part) => {
    const lines = breakAtInlineMarkers(linesOf(masked, part));
    if (lines.length === 0) return [];
    if (mode === "auto") splitBy = guessMode(lines);
    return group(splitBy === "sentences" ? lines.flatMap(sentencesOf) : lines, splitBy);
  });
  return { steps: steps.map(({ start, end }) => passageOf(text, start, end)), splitBy };
}

export function guessMode(lines: Line[]): FixedMode {
  const paragraphs = paragraphStarts(lines);
  // A long trace that happens to contain a short list or a few headings is still written in paragraphs.
  const governs = (starts: Line[]): boolean => {
    if (starts.length < 2) return false;
    const outside = paragraphs.filter(
      (line) => line.start < starts[0].start || line.start > starts.at(-1)!.start,
    );
    return outside.length <= starts.length + 3 && paragraphs.length <= starts.length * 8;
  };
  const markers = markerStarts(lines);
  if (governs(markers) || (markers[0] === lines[0] && paragraphs.length <= markers.length * 12))
    return "markers";
  const items = numberedStarts(lines);
  if (governs(items) && countsUp(items)) return "numbered";
  if (governs(headingStarts(lines))) return "headings";
  if (paragraphs.length > 1) return "paragraphs";
  return lines.length > 1 ? "lines" : "sentences";
}

function group(lines: Line[], mode: FixedMode): Span[] {
  const laterStarts = new Set(STARTS[mode](lines).slice(1));
  const steps: Span[] = [];
  for (const line of lines) {
    if (steps.length === 0 || laterStarts.has(line)) steps.push({ start: line.start, end: line.end });
    else steps.at(-1)!.end = line.end;
  }
  return steps;
}

/** A trace and the answer after it are written differently, so each is split on its own. Either tag may be missing. */
function partsAroundThinking(masked: string, within: Span): Span[] {
  const parts: Span[] = [];
  let start = within.start;
  if (!masked.includes("think")) return [within];
  for (const tag of masked.slice(within.start, within.end).matchAll(/<\/?think(?:ing)?>/g)) {
    parts.push({ start, end: within.start + tag.index });
    start = within.start + tag.index + tag[0].length;
  }
  return [...parts, { start, end: within.end }];
}

/** "… Step 1: … Step 2: …" on one line. */
export function breakAtInlineMarkers(lines: Line[]): Line[] {
  if (!lines.some(({ masked }) => masked.includes("Step ", 1)) || markerStarts(lines).length > 1)
    return lines;
  const broken = lines.flatMap((line) => breakAt(line, /(?<=[^\s#>*_-]) +(?=(?:\*\*)?Step \d+:)/g));
  return markerStarts(broken).length > 1 ? broken : lines;
}

const AFTER_FULL_STOP =
  /(?<=[.?!])(?<!\b(?:Mrs?|Ms|Dr|St|vs|e\.g|i\.e|[A-Z])\.|^\d{1,3}\.) +(?=[\p{Lu}\ue000])/u;
/** Chinese and Japanese have their own, with no space after them. A closing quote stays with its sentence. */
const AFTER_WIDE_STOP = /(?<=[。！？][”’」』）]?|[\p{sc=Han}\p{sc=Hiragana}]．)\s*(?=[^\s。！？”’」』）*])/u;
const BETWEEN_SENTENCES = new RegExp(`${AFTER_FULL_STOP.source}|${AFTER_WIDE_STOP.source}`, "gu");

const sentencesOf = (line: Line): Line[] => breakAt(line, BETWEEN_SENTENCES);

function breakAt(line: Line, gap: RegExp): Line[] {
  const pieces: Line[] = [];
  let from = 0;
  const cut = (to: number): void => {
    const masked = line.masked.slice(from, to);
    const startsParagraph = from === 0 && line.startsParagraph;
    pieces.push({ ...line, start: line.start + from, end: line.start + to, masked, startsParagraph });
  };
  for (const match of line.masked.matchAll(gap)) {
    cut(match.index);
    from = match.index + match[0].length;
  }
  cut(line.masked.length);
  return pieces;
}
