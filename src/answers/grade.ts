import { extractAnswer } from "./extract/extract";
import { gradeAnswer } from "./grade-answer";

export interface Grade {
  answer: string | null;
  /** Null where we cannot tell. */
  correct: boolean | null;
  /** Why it is null, or why it is false without a comparison. */
  reason?: string;
}

/** Finds the final answer of a response, without looking at the gold answer, and then compares the two. */
export function grade(response: string, gold: string, problem = ""): Grade {
  const answer = extractAnswer(response, problem)?.text ?? null;
  if (answer === null) return { answer, correct: null, reason: "no final answer was found" };
  const correct = gradeAnswer(answer, gold, { problem, steps: [response] });
  return correct === null
    ? { answer, correct, reason: "the answers cannot be compared" }
    : { answer, correct };
}
