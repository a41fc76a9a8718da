import { type Line, linesOf } from "./lines";
import { ASKS, bodyOf, label, type ParsedSolution, parseWithin, SOLUTION_LABEL } from "./parse";
import { withAnswerKey } from "./sheet/answer-key";
import { asChat } from "./sheet/chat";
import {
  asks,
  HAS_MATHS,
  isInstruction,
  opensSolution,
  posesProblem,
  QUESTION_MARK,
  withoutNumber,
} from "./sheet/cues";
import { ITEM, outlineOf } from "./sheet/outline";
import { parsePart, type Sheet } from "./sheet/part";
import { type Cut, indexAt, waysToCut } from "./sheet/starts";
import { isHeading } from "./step-starts";
import type { SplitMode } from "./types";
import { maskUnbreakable } from "./unbreakable";

const ASKER = label("problem|question|user");

/** What starts a problem. `whole` reads the document as one solution. */
export type Layout = "auto" | "whole" | Cut["by"];

/**
 * Each solution of a document, in order: one, unless it plainly holds several problems. A problem with no solution
 * yet is left out, unless `withUnsolved`.
 */
export function parseSolutions(
  text: string,
  mode: SplitMode = "auto",
  withUnsolved = false,
  layout: Layout = "auto",
): ParsedSolution[] {
  const masked = maskUnbreakable(text);
  const body = bodyOf(masked);
  const lines = outlineOf(masked, body, outsideThinking(linesOf(masked, body)));
  const sheet = { text, masked, body, lines, mode };
  const parts = layout === "auto" ? guessParts(sheet, withUnsolved) : partsBy(sheet, layout);
  const kept = withUnsolved ? parts : parts.filter(isSolved);
  return kept.length > 0 ? kept : [parseWithin(text, masked, body, mode)];
}

const isSolved = ({ steps }: ParsedSolution): boolean => steps.length > 0;

function partsBy(sheet: Sheet, layout: Layout): ParsedSolution[] {
  const cut = [...waysToCut(sheet)].find(({ by, starts }) => by === layout && starts.length > 1);
  return cut ? partsOf(sheet, cut) : [];
}

function guessParts(sheet: Sheet, withUnsolved: boolean): ParsedSolution[] {
  const replies = asChat(sheet);
  // One exchange under the usual labels is an ordinary solution.
  const isOrdinary = replies.length === 1 && sheet.lines.some(({ masked }) => SOLUTION_LABEL.test(masked));
  if (replies.length > 0 && !isOrdinary) return replies;
  const keyed = withAnswerKey(sheet);
  if (keyed.length > 0) return keyed;
  for (const cut of waysToCut(sheet)) {
    if (cut.starts.length < 2 || hasProblemAbove(sheet.lines, cut)) continue;
    const parts = partsOf(sheet, cut);
    const solved = parts.filter(isSolved);
    if (cut.by === "labels") {
      if (solved.length > 0 || withUnsolved) return parts;
      continue;
    }
    // A section of remarks is no problem, but whatever calculates is rated.
    const worked = solved.filter((part) => standsAlone(part, sheet) || calculates(part));
    const sure = worked.filter((part) => standsAlone(part, sheet));
    const needed = cut.by === "numbers" && sure[0] === parts[0] ? 0.5 : 0.6;
    if (sure.length >= Math.max(2, worked.length * needed)) return withUnsolved ? parts : worked;
  }
  return [];
}

function partsOf(sheet: Sheet, { by, starts }: Cut): ParsedSolution[] {
  const { lines, masked, body } = sheet;
  return starts.map((line, at) => {
    const end = at + 1 < starts.length ? sectionEnd(lines, starts[at + 1]) : body.end;
    // The `\item` that opens a problem, and the end of its list, are no part of it.
    const item = ITEM.exec(line.masked)?.[0] ?? "";
    const start = line.start + item.length;
    const tail = masked.slice(Math.max(start, end - 40), end);
    const closing = item && (/\\end\{(?:enumerate|questions)\}\s*$/.exec(tail)?.[0] ?? "");
    return parsePart(sheet, { start, end: end - closing.length }, by === "labels");
  });
}

/** Then the parts below are questions that one solution asks itself, or cases of it. */
function hasProblemAbove(lines: Line[], { by, starts }: Cut): boolean {
  const first = indexAt(lines, starts[0]);
  const isLabelled = by === "labels";
  // A solution may ask itself "Question 1", but it does not set itself exercises, each with its own solution.
  const isSurelySheet =
    (isLabelled && /^\P{L}*(?:\w+\*?\{)?(?:problem|exercise)/iu.test(starts[0].masked)) ||
    lines.slice(first).filter(({ masked }) => SOLUTION_LABEL.test(masked)).length >= starts.length;
  const poses = ({ masked }: Line): boolean =>
    ASKER.test(masked) ||
    (!isSurelySheet &&
      !isInstruction(masked) &&
      (QUESTION_MARK.test(masked) || (!isLabelled && ASKS.test(masked) && HAS_MATHS.test(masked))));
  return lines
    .slice(0, first)
    .some((line, at) => (!isHeading(line) && poses(line)) || (at > 0 && opensSolution(line)));
}

/** A heading such as "Part B" above the next problem is no step of this one. */
function sectionEnd(lines: Line[], next: Line): number {
  let at = indexAt(lines, next);
  const isTitle = (line: Line): boolean =>
    isHeading(line) && !opensSolution(line) && !posesProblem(line.masked);
  while (at > 1 && isTitle(lines[at - 1])) at--;
  return lines[at].start;
}

const calculates = ({ steps, isPlainlySolution }: ParsedSolution): boolean =>
  isPlainlySolution || steps.some((step) => step.text.includes("="));

function standsAlone(part: ParsedSolution, { text, masked }: Sheet): boolean {
  const { problem, steps } = part;
  const stated = masked.slice(problem.start, problem.end);
  const isLabelled =
    /solution|answer|proof|\bA:/i.test(text.slice(problem.end, steps[0].start)) ||
    opensSolution({ masked: steps[0].text });
  return isLabelled
    ? asks(stated) || HAS_MATHS.test(withoutNumber(stated))
    : posesProblem(stated) && calculates(part);
}

/** A model that thinks aloud restates its problem, and makes up others. */
function outsideThinking(lines: Line[]): Line[] {
  let isThinking = false;
  return lines.filter(({ masked }) => {
    const wasThinking = isThinking;
    const [opens, closes] = [masked.lastIndexOf("<think>"), masked.lastIndexOf("</think>")];
    if (opens !== closes) isThinking = opens > closes;
    return !wasThinking;
  });
}
