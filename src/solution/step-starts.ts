import type { Line } from "./lines";
import { CODE_FILLER, MATH_FILLER } from "./unbreakable";

// Each function picks, among a text's lines, those that start a step in one way of writing.

const MARKER =
  /^(?:[#>*_\-\s]{0,12}|\\(?:textbf|paragraph|(?:sub)*section)\*?\{|\\item\s+(?:\\textbf\{)?)step\s*#?\d+(?!\d)(?:[*_}]*\s*(?:[:.)：–—(-]|$)|[*_}])/i;
const NUMBERED = /^(?:\*\*|#+ )?\(?(\d{1,4})[.)](?:\*\*)?(?:\s|$)/;
/** GSM8K's `#### 18` is an answer, not a heading. */
const ANSWER_LINE = /^#### *[-$]?[\d.,/]+$/;
const HEADING = /^(?:#{1,6} |\\(?:(?:sub)*section|paragraph)\*?\{)/;
const ONLY_BLOCK = new RegExp(`^[${MATH_FILLER}${CODE_FILLER}]+[.,]?$`);
const ENDS_WITH_BLOCK = new RegExp(`[${MATH_FILLER}${CODE_FILLER}][.,]?$`);

export function isHeading(line: Line): boolean {
  return HEADING.test(line.masked) && !ANSWER_LINE.test(line.masked);
}

export function markerStarts(lines: Line[]): Line[] {
  return lines.filter((line) => MARKER.test(line.masked));
}

export function headingStarts(lines: Line[]): Line[] {
  // A title straight above another heading opens no step of its own.
  return lines.filter((line, at) => isHeading(line) && !(at > 0 && isHeading(lines[at - 1])));
}

/** The outermost items of a list. */
export function numberedStarts(lines: Line[]): Line[] {
  const numbered = lines.filter((line) => NUMBERED.test(line.masked));
  const items = numbered.length > 0 ? numbered : lines.filter((line) => line.masked.startsWith("\\item"));
  return items.filter((item) => item.indent <= items[0].indent + 1);
}

/** One list that counts up from the start, or is numbered "1." throughout as Markdown allows. */
export function countsUp(items: Line[]): boolean {
  const numbers = items.map((item) => Number(NUMBERED.exec(item.masked)?.[1] ?? 1));
  const rises = numbers.every((number, at) => at === 0 || number > numbers[at - 1]);
  return numbers[0] <= 1 && (rises || numbers.every((number) => number === 1));
}

export function paragraphStarts(lines: Line[]): Line[] {
  return lines.filter((line, at) => at === 0 || (line.startsParagraph && !continues(lines[at - 1], line)));
}

export function lineStarts(lines: Line[]): Line[] {
  return lines.filter(
    (line, at) => at === 0 || !(continues(lines[at - 1], line) || isWrapped(lines[at - 1], line)),
  );
}

/** A formula belongs to the words that introduce it, and a heading to what it heads. */
function continues(previous: Line, line: Line): boolean {
  if (ANSWER_LINE.test(line.masked) || isHeading(previous)) return true;
  if (isHeading(line)) return false;
  if (ONLY_BLOCK.test(line.masked)) return !ENDS_WITH_BLOCK.test(previous.masked);
  return /:\**$/.test(previous.masked);
}

/** Prose broken at the margin, as LaTeX sources have it. */
function isWrapped(previous: Line, line: Line): boolean {
  return previous.masked.length >= 60 && /[a-z,]$/.test(previous.masked) && /^[a-z]{2,} /.test(line.masked);
}
