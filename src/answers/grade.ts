import { extractAnswer } from "./extract/extract";
import { judgeAnswer, type Judgement } from "./grade-answer";

export interface Grade extends Judgement {
  answer: string | null;
}

/** So much of a response is enough to tell how it writes its numbers. */
const SAMPLE_LENGTH = 20_000;

/** Finds the final answer of a response, without looking at the gold answer, and then compares the two. */
export function grade(response: string, gold: string, problem = ""): Grade {
  if (!response.trim()) return { answer: null, correct: false, reason: "the response is empty" };
  const answer = extractAnswer(response, problem)?.text ?? null;
  if (answer === null) return { answer, correct: null, reason: "no final answer was found" };
  return { answer, ...judgeAnswer(answer, gold, { problem, steps: [response.slice(-SAMPLE_LENGTH)] }) };
}
