import type { Row } from "../../datasets/types";
import { firstMarked, gravestLevel, stepLevels } from "../../scoring/levels";
import { ratingOf, type ScoreLine } from "../../scoring/score-dataset";
import type { Rating } from "../../scoring/types";
import { excerptOfMath } from "../../solution/excerpt";
import { excerpt } from "../../support/words";
import { mishapOf } from "../../trace/words";
import { Openings } from "./openings";
import type { RowLabels } from "./row-labels";
import type { RowSummary } from "./types";

const STRIP_CELLS = 32;

type Cell = RowSummary["strip"][number];

export function summariseRow(
  row: Row,
  lines: ScoreLine[],
  labels: RowLabels | undefined,
  openings = new Openings(),
): RowSummary {
  const example = "example" in row ? row.example : undefined;
  const ratings = lines.flatMap((line) => ("error" in line ? [] : ratingOf(line)));
  const worst = ratings.toSorted((a, b) => (a.score ?? 2) - (b.score ?? 2))[0] as Rating | undefined;
  const error = "error" in row ? row.error : lines.find((line) => "error" in line)?.error;
  const attempts = example?.attempts ?? [];
  const isSingle = example?.kind === "solution";
  const cells = isSingle
    ? ratings.flatMap(cellsOf)
    : ratings.map((rating) => ({ ...gravest(cellsOf(rating)), score: rating.score }));
  const marked = isSingle ? firstMarked(cells.map(({ level }) => level)) : -1;
  return {
    row: row.row,
    excerpt: error
      ? excerpt(error, 200)
      : excerptOfMath(openings.without(example!.problem) || attempts[0].text, 200),
    isError: error !== undefined,
    id: example?.id == null ? null : excerpt(String(example.id), 40),
    kind: example?.kind ?? null,
    size: isSingle ? attempts[0].steps.length : attempts.length,
    level: gravest(cells).level,
    score: worst?.score ?? null,
    outcome: worst?.lowConfidence ? undefined : worst?.outcome,
    verdict: worst?.steps.flatMap((step) =>
      step.score !== null && step.score === worst.score ? (step.verdict ?? []) : [],
    )[0],
    mishap: isSingle ? mishapOf(worst?.trace) : undefined,
    firstError: marked < 0 ? null : marked,
    answerCorrect: isSingle ? (worst?.answerCorrect ?? null) : null,
    strip: narrowed(cells),
    labelled: labels?.progress ?? "none",
    flagged: labels?.flagged ?? false,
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
