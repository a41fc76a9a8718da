import type { ParsedSolution } from "../parse";
import { numberingOf, opensSolution, posesProblem } from "./cues";
import { ITEM, type OutlineLine } from "./outline";
import { parsePart, type Sheet, solutionBelow } from "./part";

const KEY_TITLE =
  /^(?:#+ +|\\\w+\*?\{)?[*_]{0,2}(?:part \w+[:.] )?(?:(?:worked|model|my|full|sample) )?(?:solutions|answers|(?:answer|solution) key|key|mark scheme|lösungen|soluciones|corrigés)\b[^.?=]{0,40}$/i;

interface Entry {
  key: string;
  /** The line that opens it, and where its text starts and ends. */
  line: OutlineLine;
  start: number;
  end: number;
}

/** A list of problems, and further down their solutions under the same numbers. Empty for any other layout. */
export function withAnswerKey(sheet: Sheet): ParsedSolution[] {
  const { lines } = sheet;
  const title = lines.findIndex((line, at) => at > 1 && KEY_TITLE.test(line.masked));
  const first = title >= 0 ? title : lines.findIndex(isNumberedSolution);
  if (first < 2 || lines.slice(0, first).some(opensSolution)) return [];
  const problems = entriesOf(lines.slice(0, first));
  const keys = new Set(problems.map(({ key }) => key));
  const posed = problems.filter(
    ({ line, start, end }) =>
      numberingOf(line.masked)?.isNamed || posesProblem(sheet.masked.slice(start, end)),
  );
  if (problems.length < 2 || (title < 0 && posed.length < problems.length)) return [];
  // Problems that are worked where they stand have only a summary at the end.
  const worked = problems.filter((entry) =>
    parsePart(sheet, entry, false).steps.some(({ text }) => text.includes("=")),
  );
  if (worked.length * 2 > problems.length) return [];
  const answers = entriesOf(lines.slice(first + Number(title >= 0)));
  const solved = answers.flatMap((answer) => {
    const problem = problems.find(({ key }) => key === answer.key);
    return problem
      ? solutionBelow(sheet, problem, answer, { start: answer.line.start, end: answer.end })
      : [];
  });
  const answered = new Set(answers.map(({ key }) => key));
  const unsolved = problems
    .filter(({ key }) => !answered.has(key))
    .map((problem) => solutionBelow(sheet, problem, { start: problem.end, end: problem.end }));
  return keys.size === problems.length && solved.length > 0 ? [...solved, ...unsolved] : [];
}

const isNumberedSolution = ({ masked }: OutlineLine): boolean =>
  numberingOf(masked)?.isNamed === true && /^\P{L}*(?:\w+\*?\{)?(?:solution|answer|A\d)/iu.test(masked);

/** The outermost entries that are written like the first, and count up. */
function entriesOf(lines: OutlineLine[]): Entry[] {
  const entries: Entry[] = [];
  let [style, isOpen] = [undefined as string | undefined, false];
  for (const line of lines) {
    const item = ITEM.exec(line.masked)?.[0];
    const found = item
      ? { key: String(entries.length + 1), style: "item", length: item.length }
      : numberingOf(line.masked);
    const last = entries.at(-1);
    const isNext = found && (!last || found.key.localeCompare(last.key, "en", { numeric: true }) > 0);
    if (isNext && line.depth === 0 && found.style === (style ??= found.style)) {
      const start = line.start + found.length;
      entries.push({ key: found.key, line, start, end: line.end });
      isOpen = true;
    } else if (line.heading && !last?.line.heading) isOpen = false;
    else if (last && isOpen) {
      if (last.start >= last.end) last.start = line.start;
      last.end = line.end;
    }
  }
  return entries;
}
