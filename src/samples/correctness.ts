import { gradeAnswer } from "../answers";
import type { Solution } from "../solution/types";

/** What decides whether a reply is correct. */
export interface Evidence {
  solution: Solution;
  answer: string | null;
  gold?: string | null;
  /** The file's own verdict. */
  verdict?: boolean | null;
  truncated: boolean;
}

export interface Correctness {
  correct: boolean | null;
  source: "gold" | "file" | null;
}

/** The one place that decides whether a sample is correct. */
export function correctnessOf({ solution, answer, gold, verdict, truncated }: Evidence): Correctness {
  const graded = gold && answer !== null ? gradeAnswer(answer, gold, solution) : null;
  if (graded !== null) return { correct: graded, source: "gold" };
  if (verdict != null) return { correct: verdict, source: "file" };
  // A finished reply in which we find no answer may still hold one, so only these two count as wrong.
  if (gold && (truncated || isEmpty(solution))) return { correct: false, source: "gold" };
  return { correct: null, source: null };
}

export const isEmpty = ({ steps }: Solution): boolean => steps.every((step) => !step.trim());
