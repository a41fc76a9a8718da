import { closingBrace } from "../../solution/stated/boxes";
import { unwrapped } from "../../solution/stated/unwrap";
import type { Span } from "../../solution/types";

// A reply that gives several answers in a row has given all of them, so its answer is the whole row.

/** An answer's content, and where the mark around it starts and ends. */
interface Marked extends Span {
  outer: Span;
}

const MARK =
  /\\(?:boxed|fbox)\s{0,9}(?:(\{)|(?<=\s)([^\s${}\\]{1,99}))|#### ?([^\n#]{1,40})(?=\n|#|$)|<answer>([^<]{1,200})<\/answer>|(?:\b(?:the |final |correct ){0,3}answer(?: is:?|\*{0,2}:)|(?<=^|\n)A:)[* ]{0,4}((?![^\n]{0,20}\\boxed)[^\n]{1,40}?)(?=\n|$|[.,;]\s|\.$)/dgi;
const MARK_START = /\\boxed|\\fbox|####|answer|^A:/gim;
/** What may stand between two answers without being reasoning. */
const JOINS =
  /^(?:[\s$,;.，、*/|&}-]|\\[()[\],; \\]|\\q?quad|\\text\{|\b(?:and|or|und|oder|et|ou|maybe|perhaps|possibly|also|either|else|alternatively|it|is|could|might|may|be)\b|[和或]|(?:answer|guess|attempt) \d+:|\b\d\d?\. |\b[a-z](?:_\{?\d\}?)? ?=)*$/i;
const ANNOUNCES = /(?:\b(?:the|final|correct) ){0,3}answer(?: is|\*{0,2}:)[\s*:$]*(?:\\[([])?\s*$/i;
const LONGEST_GAP = 80;
const LONGEST_ROW = 40;
const LONGEST_BOX = 4000;

function marksIn(text: string): Marked[] {
  const marks: Marked[] = [];
  // A box that is never closed is searched to its limit, so only a few may be.
  let unclosed = 0;
  for (const match of text.matchAll(MARK)) {
    const outer = { start: match.index, end: match.index + match[0].length };
    if (outer.start < (marks.at(-1)?.outer.end ?? 0)) continue;
    if (match[1]) {
      const length = unclosed < 50 ? closingBrace(text.slice(outer.end, outer.end + LONGEST_BOX), 0) : null;
      if (length === null) unclosed++;
      else if (length > 0)
        marks.push({
          start: outer.end,
          end: outer.end + length,
          outer: { ...outer, end: outer.end + length + 1 },
        });
    } else {
      const [start, end] = match.indices!.slice(2).find(Boolean)!;
      if (!/^[*\s]*(?:[A-Za-z]{3,}|$)/.test(text.slice(start, end))) marks.push({ start, end, outer });
    }
  }
  return marks;
}

const contentOf = (text: string, mark: Span): string => unwrapped(text, mark).text;

function areJoined(text: string, first: Marked, second: Marked): boolean {
  // A box in the reasoning and the answer that is announced after it are not two answers.
  const [isFirstAnnounced, isSecondAnnounced] = [first, second].map(
    ({ outer }) =>
      /^(?:the |final |correct |answer|A:|####|<)/i.test(text.slice(outer.start, outer.start + 8)) ||
      ANNOUNCES.test(text.slice(Math.max(0, outer.start - 40), outer.start)),
  );
  const isSameMark = (text[first.outer.start] === "\\") === (text[second.outer.start] === "\\");
  if (isSecondAnnounced && !(isFirstAnnounced && isSameMark)) return false;
  return isOnlyJoint(text, first, second);
}

const isOnlyJoint = (text: string, first: Marked, second: Marked): boolean =>
  second.outer.start - first.outer.end <= LONGEST_GAP &&
  JOINS.test(text.slice(first.outer.end, second.outer.start).replace(ANNOUNCES, ""));

/** The row of different answers that this one stands in, if there is one. */
export function rowAround(text: string, from: number, answer: Span): Span | null {
  const reply = text.slice(from);
  // Most replies have one mark or none, and these are far quicker to count than to read.
  if ((reply.match(MARK_START)?.length ?? 0) < 2) return null;
  const marks = marksIn(reply);
  const own = marks.findLastIndex(
    ({ outer }) => outer.start <= answer.start - from && answer.start - from < outer.end,
  );
  if (own < 0) return null;
  let [first, last] = [own, own];
  while (first > 0 && areJoined(reply, marks[first - 1], marks[first])) first--;
  while (last + 1 < marks.length && areJoined(reply, marks[last], marks[last + 1])) last++;
  const content = contentOf(reply, marks[own]);
  const other = marks.findLastIndex(
    (mark, at) => first <= at && at <= last && contentOf(reply, mark) !== content,
  );
  if (other < 0) return null;
  // Of a very long row, a stretch in which the answers differ will do.
  if (last - first > LONGEST_ROW)
    [first, last] = [Math.max(first, other - LONGEST_ROW), Math.min(last, other + 1)];
  const [start, end] = [from + marks[first].outer.start, from + marks[last].outer.end];
  // With the delimiters at both ends, those between the boxes still pair up.
  const opening = /(?:\$|\\\( ?)$/.exec(text.slice(Math.max(0, start - 3), start))?.[0] ?? "";
  const closing = /^(?:\$| ?\\\))/.exec(text.slice(end, end + 3))?.[0] ?? "";
  return opening && closing ? { start: start - opening.length, end: end + closing.length } : { start, end };
}

/** The answers in such a row; null for any other answer. */
export function listedAnswers(answer: string): string[] | null {
  if (!/^[\s$]*(?:\\\( ?)?(?:\\boxed|\\fbox|####|<answer|A:|(?:the |final |correct )*answer)/i.test(answer))
    return null;
  const marks = marksIn(answer);
  const isRow =
    marks.length > 1 && marks.every((mark, at) => at === 0 || isOnlyJoint(answer, marks[at - 1], mark));
  return isRow ? marks.map((mark) => contentOf(answer, mark)) : null;
}
