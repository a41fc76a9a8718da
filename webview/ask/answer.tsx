import type { VNode } from "preact";
import type { Answer } from "../../src/ask/types";
import type { Value } from "../../src/columns/types";
import type { Place } from "../../src/engine/ask/types";
import { number, percent } from "../shared/format";

export const answerWord = (value: Value): string =>
  typeof value === "boolean" ? (value ? "Yes" : "No") : String(value);

export const placeName = ({ row, sample }: Place): string =>
  `Row ${number(row + 1)}${sample > 0 ? `, sample ${sample + 1}` : ""}`;

/** An answer with its reason, and quotes that lead to their steps. */
export function AnswerBody({ answer, onStep }: { answer: Answer; onStep(step: number): void }): VNode {
  const { value, probability, reason, citations, unsupported, steered, notes } = answer;
  return (
    <>
      <p class="plain">
        <strong class={`chip answer${value === true ? " yes" : ""}`}>{answerWord(value)}</strong>{" "}
        {probability !== null && <span class="muted">{percent(probability, 0)} sure. </span>}
        {unsupported && <strong class="chip flagged">no quote found</strong>}{" "}
        {steered && <span class="chip">made to choose</span>} {reason}
      </p>
      {citations.map(({ step, quote, found }) => (
        <div class="citation plain">
          {step === null ? (
            <span class="muted">{found ? "In the prompt" : "Not in the sample"}</span>
          ) : (
            <button class="link" onClick={() => onStep(step)}>
              Step {step + 1}
            </button>
          )}{" "}
          <q>{quote}</q>
        </div>
      ))}
      {notes.map((note) => (
        <p class="muted">{note}</p>
      ))}
    </>
  );
}
