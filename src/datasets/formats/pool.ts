import type { Attempt, ReadOptions } from "../types";
import { attemptOfSteps, attemptOfText, correctnessOf, probabilities } from "./attempts";
import { Fields, isObject } from "./fields";
import { type Format, PROBLEM_KEYS } from "./format";
import { readPrompt, responseText } from "./turns";

const POOL_KEYS = ["candidates", "samples", "completions", "responses", "generations", "solutions"];

/** Many samples for one problem. */
export const pool: Format = {
  name: "Sample pool",
  matches: (row) => Array.isArray(row.get(...POOL_KEYS)),
  read: (row, options) => ({
    kind: "pool",
    ...readPrompt(row.get(...PROBLEM_KEYS), row.keyOf(...PROBLEM_KEYS) ?? "problem"),
    attempts: row
      .list(...POOL_KEYS)
      .map((value, at) => candidateOf(value, `${row.keyOf(...POOL_KEYS)}[${at}]`, options)),
  }),
};

function candidateOf(value: unknown, name: string, options: ReadOptions): Attempt {
  const candidate = new Fields(value);
  const attempt = candidate.has("steps")
    ? attemptOfSteps(candidate.texts("steps"))
    : attemptOfText(responseText(value, name), options);
  const text = candidate.optionalText("text") ?? attempt.text;
  return {
    ...attempt,
    text,
    correct: correctnessOf(candidate),
    recorded: recordedScores(candidate, attempt.steps),
  };
}

export function recordedScores(row: Fields, steps: string[]): Attempt["recorded"] {
  const scores = row.get("step_scores");
  if (scores === undefined) return undefined;
  const lists = Object.entries(isObject(scores) ? scores : { recorded: scores }).filter(
    ([, list]) => list != null,
  );
  return Object.fromEntries(
    lists.map(([model, list]) => [model, probabilities(list, `step_scores.${model}`, steps)]),
  );
}
