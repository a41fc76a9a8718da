import type { Hunt } from "../../groups/types";
import type { HuntSurvey } from "../groups/hunt-survey";
import type { FieldValues } from "./field-values";
import type { RowScore, ScoreTable } from "./score-table";
import { type Survey, TRAIT, UNKNOWN_FIRST_ERROR } from "./survey";
import type { Query, RowFilter, SortOrder } from "./types";

interface Facts {
  score: RowScore | undefined;
  traits: number;
  labelledFirstError: number;
  steps: number;
}

const FILTERS: Record<RowFilter, (facts: Facts) => boolean | undefined> = {
  "first-error": ({ score }) => score?.isMarked,
  proved: ({ score }) => score?.hasFinding,
  "right-answer-wrong-step": ({ score, labelledFirstError: labelled }) =>
    score?.answerCorrect === true && (labelled === UNKNOWN_FIRST_ERROR ? score.isMarked : labelled >= 0),
  unlabelled: ({ traits }) => !(traits & (TRAIT.hasLabels | TRAIT.unreadable)),
  labelled: ({ traits }) => Boolean(traits & TRAIT.hasLabels),
  disagrees: ({ score, labelledFirstError: labelled }) =>
    score && !Number.isNaN(score.score) && labelled !== UNKNOWN_FIRST_ERROR && labelled !== score.firstError,
  conflicts: ({ traits }) => Boolean(traits & TRAIT.conflict),
  flagged: ({ traits }) => Boolean(traits & TRAIT.flagged),
  unreadable: ({ traits }) => Boolean(traits & TRAIT.unreadable),
};

/** From 0, the first, to 1. NaN goes last. */
const RANKS: Record<Exclude<SortOrder, "review">, (facts: Facts) => number> = {
  file: () => 0,
  // A trace that loops or is cut off, or a proved slip, is bad whatever its score, and a run has none.
  worst: ({ score }) =>
    score?.hasMishap ? 0 : score && Number.isNaN(score.score) && score.hasFinding ? 0 : (score?.score ?? NaN),
  best: ({ score }) => 1 - (score?.score ?? NaN),
  longest: ({ steps }) => 1 / (1 + steps),
  queue: ({ score, traits }) => (traits & (TRAIT.done | TRAIT.unreadable) ? NaN : 1 - usefulness(score)),
};

/** A label teaches most where the model is unsure, or where it trusts a solution whose answer is wrong. */
function usefulness(score: RowScore | undefined): number {
  if (!score || Number.isNaN(score.score)) return 0;
  const doubt = 1 - Math.abs(2 * score.score - 1);
  return score.answerCorrect === false && score.firstError < 0 ? 0.5 + score.score / 2 : doubt * 0.85;
}

const RANK_STEPS = 2 ** 20;
const ROW_SPAN = 2 ** 32;

export interface Rows {
  count: number;
  survey: Survey;
  scores: ScoreTable | undefined;
  /** The rows that hold the search text, where there is one. */
  found?: (row: number) => boolean;
  valuesOf(field: string): FieldValues;
  huntFor(hunt: Hunt): HuntSurvey;
}

/** The rows that pass the query, in its order. Rows that the survey has not reached pass no filter, and come last. */
export function orderRows(
  { count, survey, scores, found, valuesOf, huntFor }: Rows,
  { sort, filters, scoreRange, where = [], hunts = [], step, byField }: Query,
): Uint32Array {
  // Rank and row packed into one number sort natively: a million rows take a tenth of a second.
  const packed = new Float64Array(count);
  let size = 0;
  const conditions = where.map((filter) => valuesOf(filter.name).passes(filter));
  for (const hunt of hunts) conditions.push(huntFor(hunt).finder(hunt));
  if (step != null) conditions.push((row) => row < survey.size && survey.trainingSteps.get(row) === step);
  for (let row = 0; row < count; row++) {
    if (found && !found(row)) continue;
    if (!conditions.every((passes) => passes(row))) continue;
    let rank = sort === "file" ? 0 : NaN;
    if (row < survey.size) {
      const score = scores?.summaryOf(survey.contents.get(row));
      const facts = {
        score,
        traits: survey.traits.get(row),
        labelledFirstError: survey.labelledFirstErrors.get(row),
        steps: survey.stepCounts.get(row),
      };
      if (scoreRange && !(score && score.score >= scoreRange[0] && score.score <= scoreRange[1])) continue;
      if (!filters.every((filter) => FILTERS[filter](facts))) continue;
      rank = sort === "review" ? survey.review.rank(row, score) : RANKS[sort](facts);
    } else if (scoreRange || filters.length > 0) continue;
    packed[size++] = (Number.isNaN(rank) ? RANK_STEPS + 1 : Math.round(rank * RANK_STEPS)) * ROW_SPAN + row;
  }
  // Storing in 32 bits drops the rank.
  const rows = new Uint32Array(packed.subarray(0, size).sort());
  return byField ? valuesOf(byField.name).sorted(rows, byField.isDescending) : rows;
}
