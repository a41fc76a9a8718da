import { grade } from "../answers";
import { goldOf } from "../datasets/formats/gold";
import { attemptOf } from "../datasets/formats/samples";
import { readPrompt } from "../datasets/formats/turns";
import { RowError } from "../datasets/row-error";
import type { Example } from "../datasets/types";
import { InputError } from "../support/errors";
import { Sample } from "./sample";

/** A sample as a program hands it over: each part is text, chat messages, or an API's reply. */
export interface Given {
  problem?: unknown;
  response: unknown;
  gold?: unknown;
  /** Whether it ran out of tokens, where the caller knows. */
  truncated?: boolean | null;
}

export interface Graded {
  answer: string | null;
  correct: boolean | null;
  /** Why `correct` is null. */
  reason?: string;
}

/** Reads it as a row of a file would be read, so that its facts are the same. */
export function givenSample({ problem, response, gold, truncated }: Given): Sample {
  try {
    if (response === undefined) throw new RowError('"response" is missing');
    const example: Example = {
      kind: "solution",
      id: null,
      ...readPrompt(problem ?? "", "problem"),
      goldAnswer: goldOf(gold),
      attempts: [attemptOf(response ?? "", "response", {})],
    };
    if (truncated != null) example.attempts[0].fields = { truncated };
    return new Sample(example, 0, 0);
  } catch (error) {
    throw error instanceof RowError ? new InputError(`The sample cannot be read: ${error.message}.`) : error;
  }
}

export function gradeGiven(given: Given): Graded {
  const { answer, correct, example, attempt } = givenSample(given);
  if (correct !== null) return { answer, correct };
  const reason = !example.goldAnswer
    ? "there is no gold answer to compare with"
    : answer === null
      ? "no final answer was found"
      : (grade(attempt.text, example.goldAnswer, example.problem).reason ??
        "the two answers cannot be compared");
  return { answer, correct, reason };
}
