import { basename } from "node:path";
import type { JudgeFields } from "../../judge/result-line";
import { shownFirstError } from "../../scoring/levels";
import { ratingOf } from "../../scoring/score-dataset";
import type { ScoreRecord } from "../../scoring/types";
import { companionPath, COMPANIONS, ownName } from "../../support/companions";
import type { Column } from "../types";
import { columnsFrom } from "./define";

/** Stands for whichever score file was written last. */
export const LATEST_SCORES = "scores";

const column = columnsFrom("sidecar");

export const SCORE_COLUMNS: Column[] = [
  column("score", "number", "The sample's score in the latest score file", {
    sidecar: LATEST_SCORES,
    ofLine: ({ score }: ScoreRecord) => score,
    aggregate: "min",
  }),
  column("first_error", "number", "The first wrong step by that model, from 0; null for none", {
    sidecar: LATEST_SCORES,
    ofLine: ({ first_error }: ScoreRecord) => first_error,
    aggregate: "min",
  }),
  column("scored", "boolean", "The latest score file has it", { sidecar: LATEST_SCORES, ofLine: () => true }),
  column("likely_error", "boolean", "A step is marked as an error, by that model or by the exact checks", {
    sidecar: LATEST_SCORES,
    ofLine: (line: ScoreRecord) => shownFirstError(ratingOf(line)) >= 0,
  }),
  column(
    "worst_order",
    "number",
    "The score, but 0 for a loop, a truncated trace or an unscored proved error",
    {
      sidecar: LATEST_SCORES,
      ofLine: (line: ScoreRecord) =>
        line.trace?.cut_off || line.trace?.loops.length
          ? 0
          : (line.score ?? (shownFirstError(ratingOf(line)) >= 0 ? 0 : null)),
      aggregate: "min",
    },
  ),
  column("queue_order", "number", "The order in which labels would teach the model most", {
    inputs: ["labelled", "score", "first_error", "correct"],
    aggregate: "min",
    compute:
      ([labelled, scores, firstErrors, correct]) =>
      (at) => {
        const score = scores.get(at) as number | null;
        if (labelled.get(at) !== false) return null;
        if (score === null) return 1;
        // A label teaches most where the model trusts a sample whose answer is wrong, and then where it is unsure.
        const isMissed = correct.get(at) === false && firstErrors.get(at) === null;
        return 1 - (isMissed ? 0.5 + score / 2 : (1 - Math.abs(2 * score - 1)) * 0.85);
      },
  }),
];

/** `scores.MODEL`, for a score file beside the source. */
export function modelScoreColumn(source: string, path: string): Column {
  const model =
    basename(path).slice(basename(ownName(source)).length + 1, -COMPANIONS.scores.length) || "builtin";
  return column(`scores.${model}`, "number", `The sample's score by ${model}`, {
    sidecar: path,
    ofLine: ({ score }: ScoreRecord) => score,
    aggregate: "min",
  });
}

export function judgeColumns(source: string): Column[] {
  const sidecar = companionPath(source, "judged");
  return [
    column("judge.verdict", "text", "The judge's verdict: correct or incorrect, or for a pair A, B or tie", {
      sidecar,
      ofLine: ({ verdict }: JudgeFields) => verdict ?? null,
    }),
    column("judge.first_error", "number", "The first wrong step by the judge, from 0; null for none", {
      sidecar,
      ofLine: ({ first_error }: JudgeFields) => first_error ?? null,
      aggregate: "min",
    }),
  ];
}
