import { type AskedState, currentAnswers } from "../../ask/asked";
import { answerTypeOf, revisionOf } from "../../ask/question";
import type { Answer } from "../../ask/types";
import type { Column, ColumnType } from "../types";
import { columnsFrom } from "./define";

export const ASK_PREFIX = "ask.";

/** `ask.NAME`, and what came with each answer. An answer to an earlier wording, or by another judge, is null. */
export function answerColumns(asked: AskedState): Column[] {
  const { question, judge, isStale, path } = asked;
  const isCurrent = currentAnswers(asked);
  const column = (
    field: "value" | "reason" | "probability" | "unsupported",
    type: ColumnType,
    about: string,
  ): Column =>
    columnsFrom("sidecar")(ASK_PREFIX + question.name + (field === "value" ? "" : `.${field}`), type, about, {
      sidecar: path,
      revision: isStale ? "stale" : `${revisionOf(question)} ${judge}`,
      ofLine: (answer: Answer) => (isCurrent(answer) ? answer[field] : null),
    });
  const type = answerTypeOf(question);
  return [
    column(
      "value",
      type,
      isStale ? "Stale: its question has been edited, so ask it again" : `${question.question} (by ${judge})`,
    ),
    column("reason", "text", "The judge's reason for that answer"),
    column("probability", "number", "The probability of that answer, where the judge can tell"),
    ...(type === "boolean"
      ? [column("unsupported", "boolean", "It is a yes with no quote that is in the sample")]
      : []),
  ];
}
