import { linesOf, passageOf } from "../lines";
import { bodyOf, type ParsedSolution, PROBLEM_LABEL, SOLUTION_LABEL } from "../parse";
import { isHeading } from "../step-starts";
import type { Passage, Span } from "../types";
import { maskUnbreakable } from "../unbreakable";
import { HAS_MATHS, isInstruction, posesProblem, withoutNumber } from "./cues";

export interface LeftOut extends Passage {
  /** It asks or calculates something, unlike a name or a greeting. */
  hasMaths: boolean;
}

/** The paragraphs of a document that are in no problem and no step. Titles and labels do not count. */
export function leftOutOf(text: string, solutions: ParsedSolution[]): LeftOut[] {
  const masked = maskUnbreakable(text);
  const read = solutions
    .flatMap(({ problem, steps }) => [problem, ...steps])
    .sort((a, b) => a.start - b.start);
  const found: (Span & { hasMaths: boolean })[] = [];
  let [next, isRunning] = [0, false];
  for (const line of linesOf(masked, bodyOf(masked))) {
    while (next < read.length && read[next].end <= line.start) next++;
    const words = withoutNumber(line.masked).replace(PROBLEM_LABEL, "").replace(SOLUTION_LABEL, "");
    const calculates = !line.masked.startsWith("\\") && text.slice(line.start, line.end).includes("=");
    const hasMaths =
      calculates || (posesProblem(words) && HAS_MATHS.test(line.masked) && !isInstruction(words));
    const isTitle = isHeading(line) || /^[\\<]/.test(words) || words.split(" ").length < 3;
    const isLeftOut = !(read[next]?.start < line.end) && (hasMaths || !isTitle);
    if (isLeftOut && isRunning && !line.startsParagraph) {
      const last = found.at(-1)!;
      Object.assign(last, { end: line.end, hasMaths: last.hasMaths || hasMaths });
    } else if (isLeftOut) found.push({ start: line.start, end: line.end, hasMaths });
    isRunning = isLeftOut;
  }
  return found.map(({ start, end, hasMaths }) => ({ ...passageOf(text, start, end), hasMaths }));
}
