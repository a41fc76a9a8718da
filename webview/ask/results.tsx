import type { VNode } from "preact";
import type { QuestionResults } from "../../src/engine/ask/types";
import { Notice } from "../shared/controls";
import { number, percent, plural } from "../shared/format";
import { post } from "../shared/host";
import { Button } from "../shared/toolkit";
import { AnswerBody, answerWord, placeName } from "./answer";

interface Props {
  name: string;
  results: QuestionResults;
  /** The form has changed since these were asked for. */
  isEdited?: boolean;
  isDocument: boolean;
  onSummarise(): void;
  onVerify(column: string): void;
}

export function Results({ name, results, isEdited, isDocument, onSummarise, onVerify }: Props): VNode {
  const { isStale, samples, counts, unsupported, tried } = results;
  const column = `ask.${name}`;
  if (isStale)
    return (
      <Notice kind="warning">
        The question has been edited, so its earlier answers no longer count. Ask it again.
      </Notice>
    );
  const answered = counts.reduce((total, [, amount]) => total + amount, 0);
  const filterBy = (field: string, test: string) => () =>
    post({
      type: "filter",
      where: `${/^\w+$/.test(name) ? column + field : `\`${column}${field}\``}${test}`,
    });
  return (
    <section class="results" aria-label="Answers">
      {isEdited && <Notice>These are the answers from before your edit.</Notice>}
      {!isDocument && (
        <>
          <div class="row wrap">
            <h2>
              {number(answered)} of {plural(samples, "sample")} answered
            </h2>
            <span class="spacer" />
            <Button title="Have the judge sort its reasons into categories" onClick={onSummarise}>
              Summarise
            </Button>
            <Button
              title="Answer a random sample yourself, to correct the judge's rate"
              disabled={answered <= tried.length}
              onClick={() => onVerify(column)}
            >
              Verify
            </Button>
          </div>
          <div class="row wrap facts counts">
            {counts
              .filter(([, amount]) => amount > 0)
              .map(([value, amount]) => (
                <button
                  class="link"
                  title="Show these samples"
                  onClick={filterBy("", ` == ${JSON.stringify(value)}`)}
                >
                  {answerWord(value)}: {number(amount)} ({percent(amount / answered, 0)})
                </button>
              ))}
            {unsupported > 0 && (
              <button class="link" onClick={filterBy(".unsupported", "")}>
                {number(unsupported)} yes with no quote found
              </button>
            )}
          </div>
        </>
      )}
      {tried
        .toSorted((a, b) => Number(b.value === true) - Number(a.value === true))
        .map((answer) => {
          const show = (step?: number): void =>
            post({ type: "show", row: answer.row, sample: answer.sample, step, answer });
          return (
            <div class="card">
              <div class="row">
                <button class="link place-link" onClick={() => show()}>
                  {isDocument ? `Solution ${answer.row + 1}` : placeName(answer)}
                </button>
                <span class="excerpt muted">{answer.problem}</span>
              </div>
              <AnswerBody answer={answer} onStep={show} />
            </div>
          );
        })}
    </section>
  );
}
