import type { Line } from "../lines";
import { label, SOLUTION_LABEL } from "../parse";
import { isHeading, markerStarts } from "../step-starts";
import { numberingOf, opensSolution, posesProblem } from "./cues";
import { ITEM, type OutlineLine } from "./outline";
import type { Sheet } from "./part";

const PROBLEM_WORDS = ["problem", "question", "exercise", "task", "Q"];
/** In other languages, a problem starts only where it has its number. */
const PROBLEM_ABROAD =
  /^(?:#+ +)?[*_【]{0,2}(?:(?:aufgabe|übung|frage|exercice|problème|ejercicio|problema|pregunta|exercício|questão|esercizio|opgave|zadanie|soru|bài|задача|задание|упражнение|[问問][题題]?|题目|[练習习][习題题]|문제) ?[№#]?\d+(?![\d,]|\.\d)|第 ?[\d一二三四五六七八九十]+ ?[题題問])/i;
/** Also with a title or its points after the number, as in "## Problem 2: Trains" or "Q3) …". */
const PROBLEM_STARTS = PROBLEM_WORDS.map((word) => [
  label(word),
  new RegExp(
    String.raw`^(?:#+ +|(?:\\noindent\s*)?\\\w+\*?\{)?[*_]{0,2}${word} ?#?\d+(?:\.\d+)?(?:[a-z]|\([a-z]\))?(?:[:.)*}]| [-–—(\[]|$)`,
    "i",
  ),
]);

/** One way to cut a sheet: the lines that would start its problems. */
export interface Cut {
  by: "labels" | "headings" | "numbers" | "rules";
  starts: Line[];
}

/** The surest way comes first. */
export function* waysToCut(sheet: Sheet): Iterable<Cut> {
  const { lines, masked } = sheet;
  const labelled = PROBLEM_STARTS.map((patterns) =>
    lines.filter((line) => patterns.some((each) => each.test(line.masked))),
  );
  for (const starts of labelled.sort((a, b) => (a[0]?.start ?? Infinity) - (b[0]?.start ?? Infinity)))
    yield { by: "labels", starts: withoutRestatements(starts, sheet) };
  yield { by: "labels", starts: lines.filter((line) => PROBLEM_ABROAD.test(line.masked)) };

  const openings = lines.filter((line) => !opensSolution(line) && markerStarts([line]).length === 0);
  const headings = groupsOf(openings, ({ heading }) => heading).map((starts): Cut => ({
    by: "headings",
    starts,
  }));
  const outermost = openings.filter(({ depth }) => depth === 0);
  const lists = groupsOf(outermost, ({ masked }) =>
    ITEM.test(masked) ? "item" : numberingOf(masked)?.style,
  );
  const numbers = lists.map((list): Cut => ({ by: "numbers", starts: withoutSteps(list, lines) }));
  // Sections that each hold several numbered problems are not the problems themselves.
  const posed = ({ starts }: Cut): number => starts.filter(({ masked }) => posesProblem(masked)).length;
  const mostHeadings = Math.max(0, ...headings.map(({ starts }) => starts.length));
  const areSections = !headings.some(posed) && numbers.some((cut) => posed(cut) > mostHeadings);
  yield* areSections ? [...numbers, ...headings] : [...headings, ...numbers];

  const bullets = outermost.filter(({ masked }) => /^[-*+] /.test(masked));
  if (bullets.every(({ masked }) => posesProblem(masked))) yield { by: "numbers", starts: bullets };

  const followsRule = (line: Line, at: number): boolean =>
    at === 0 || /^[-*_]{3,}\s*$/m.test(masked.slice(lines[at - 1].end, line.start));
  yield { by: "rules", starts: lines.filter(followsRule) };
}

function groupsOf(lines: OutlineLine[], keyOf: (line: OutlineLine) => string | undefined): Line[][] {
  const groups = new Map<string, Line[]>();
  for (const line of lines) {
    const key = keyOf(line);
    if (key !== undefined) (groups.get(key) ?? groups.set(key, []).get(key)!).push(line);
  }
  return [...groups.values()];
}

/** Steps may be numbered just as the problems are. They count from 1 again, and pose nothing. */
function withoutSteps(list: Line[], lines: Line[]): Line[] {
  let [problem, step] = [0, 0];
  return list.filter((line, at) => {
    const number = parseInt(numberingOf(line.masked)?.key ?? "");
    if (Number.isNaN(number)) return true;
    const below = lines.slice(indexAt(lines, line) + 1, list[at + 1] && indexAt(lines, list[at + 1]));
    const isPosed = posesProblem(line.masked) || below.some((each) => SOLUTION_LABEL.test(each.masked));
    const isNext = number === problem + 1 && (isPosed || number !== step + 1);
    const opensSection = number === 1 && isPosed && !opensSolution(lines[indexAt(lines, line) - 1] ?? line);
    const isStep = at > 0 && number === step + 1 && !isNext && !opensSection;
    [problem, step] = isStep ? [problem, number] : [number, 0];
    return !isStep;
  });
}

/** "## Problem 1" above "Problem: …" is one start, and a solution may begin by repeating its problem. */
function withoutRestatements(starts: Line[], { lines, text }: Sheet): Line[] {
  const numberOf = ({ masked }: Line): string | undefined =>
    /^\D{0,24}?[a-z] ?#?(\d[\d.]*(?:[a-z]| ?\([a-z]\))?)/i.exec(masked.split(/[:}]/)[0])?.[1];
  const numbered = starts.filter(numberOf);
  const markupOf = ({ masked }: Line): string => /^\P{L}*/u.exec(masked)![0];
  const chosen =
    numbered.length > 1 ? numbered : starts.filter((line) => markupOf(line) === markupOf(starts[0]));
  return chosen.filter((line, at) => {
    if (at === 0) return true;
    const [previous, above] = [chosen[at - 1], lines[indexAt(lines, line) - 1]];
    const isBelowLabel = above.masked.replace(SOLUTION_LABEL, "") === "";
    if (numbered.length < 2) return !isBelowLabel && !(above === previous && isHeading(above));
    if (numberOf(line) !== numberOf(previous)) return true;
    // The same number again, after a solution, is a mistake in the numbering.
    return (
      !isBelowLabel &&
      markupOf(line) === markupOf(previous) &&
      !/continued|solution|answer/i.test(line.masked.slice(0, 30)) &&
      text.slice(previous.end, line.start).includes("=")
    );
  });
}

export function indexAt(lines: Line[], { start }: Line): number {
  let [low, high] = [0, lines.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    [low, high] = lines[middle].start < start ? [middle + 1, high] : [low, middle];
  }
  return low;
}
