import { firstMarked, gravestLevel, stepLevels } from "../../scoring/levels";
import { ratingOf, type ScoreLine } from "../../scoring/score-dataset";
import type { Rating } from "../../scoring/types";
import type { RatingSummary } from "./types";

const STRIP_CELLS = 32;

type Cell = RatingSummary["strip"][number];

/** The stored ratings of one sample, or of a row's samples, of which the worst stands for the row. */
export function summariseRatings(lines: (ScoreLine | undefined)[], isSingle: boolean): RatingSummary {
  const ratings = lines.flatMap((line) => (!line || "error" in line ? [] : ratingOf(line)));
  const worst = ratings.toSorted((a, b) => (a.score ?? 2) - (b.score ?? 2))[0] as Rating | undefined;
  const cells = isSingle
    ? ratings.flatMap(cellsOf)
    : ratings.map((rating) => ({ ...gravest(cellsOf(rating)), score: rating.score }));
  const marked = isSingle ? firstMarked(cells.map(({ level }) => level)) : -1;
  return {
    level: gravest(cells).level,
    score: worst?.score ?? null,
    outcome: worst?.lowConfidence ? undefined : worst?.outcome,
    verdict: worst?.steps.flatMap((step) =>
      step.score !== null && step.score === worst.score ? (step.verdict ?? []) : [],
    )[0],
    firstError: marked < 0 ? null : marked,
    strip: narrowed(cells),
  };
}

function cellsOf(rating: Rating): Cell[] {
  return stepLevels(rating).map((level, step) => ({ level, score: rating.steps[step].score }));
}

function gravest(cells: Cell[]): Cell {
  const level = gravestLevel(cells.map((cell) => cell.level));
  return cells.find((cell) => cell.level === level) ?? { score: null, level };
}

function narrowed(cells: Cell[]): Cell[] {
  const each = Math.ceil(cells.length / STRIP_CELLS) || 1;
  return Array.from({ length: Math.ceil(cells.length / each) }, (_, at) =>
    gravest(cells.slice(at * each, (at + 1) * each)),
  );
}
