import { boxesIn } from "../../solution/stated/boxes";
import type { Span } from "../../solution/types";

/** Between the boxes of one answer: "$, $", " and $x = ". */
const JOINS =
  /^(?:[\s$,;，、]|\\[()[\],; ]|\\q?quad|\\text\{|\}|\b(?:and|or|und|oder|et|ou)\b|[和或]|\b[a-z](?:_\{?\d\}?)? ?=)*$/;

/** The last box, or all of the last few if they are listed together and differ. */
export function boxed(text: string): Span | null {
  const boxes = boxesIn(text);
  const last = boxes.at(-1);
  if (!last) return null;
  const isJoined = (at: number): boolean => {
    const gap = text.slice(boxes[at - 1].outer.end, boxes[at].outer.start);
    return (
      gap.length < 60 &&
      /[,;，、和或a-z]/.test(gap.replace(/\\[,;]/g, "")) &&
      !/\n\s*\n/.test(gap) &&
      JOINS.test(gap)
    );
  };
  let first = boxes.length - 1;
  while (first > 0 && boxes[first - 1].outer.end <= boxes[first].outer.start && isJoined(first)) first--;
  if (
    boxes.slice(first).every(({ start, end }) => text.slice(start, end) === text.slice(last.start, last.end))
  )
    return last;
  const [start, end] = [boxes[first].outer.start, last.outer.end];
  // With the delimiters at both ends, those between the boxes still pair up.
  const opening = /(?:\$|\\\( ?)$/.exec(text.slice(Math.max(0, start - 3), start))?.[0] ?? "";
  const closing = /^(?:\$| ?\\\))/.exec(text.slice(end, end + 3))?.[0] ?? "";
  return opening && closing ? { start: start - opening.length, end: end + closing.length } : { start, end };
}
