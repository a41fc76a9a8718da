import type { ScoreTable } from "./score-table";
import { type Survey, TRAIT } from "./survey";
import type { WorkbenchStatus } from "./types";

const BINS = 20;

export function tallyRows(
  survey: Survey,
  scores: ScoreTable | undefined,
): Pick<WorkbenchStatus, "scored" | "histogram" | "labelled" | "unreadable"> {
  const tally = { scored: 0, histogram: new Array<number>(BINS).fill(0), labelled: 0, unreadable: 0 };
  for (let row = 0; row < survey.size; row++) {
    const traits = survey.traits.get(row);
    if (traits & TRAIT.done) tally.labelled++;
    if (traits & TRAIT.unreadable) tally.unreadable++;
    const score = scores?.summaryOf(survey.contents.get(row))?.score;
    if (score !== undefined) tally.scored++;
    if (score !== undefined && !Number.isNaN(score))
      tally.histogram[Math.min(BINS - 1, Math.floor(score * BINS))]++;
  }
  return tally;
}
