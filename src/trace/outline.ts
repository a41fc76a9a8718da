import { extractAnswer } from "../solution/answer";
import type { Solution } from "../solution/types";
import { traceOf, type Written } from "./shape";
import type { Trace } from "./types";

export interface Outline {
  answer: string | null;
  trace?: Trace;
}

/** A solution's final answer and, if it is a trace, its shape. */
export function outlineOf(solution: Solution, written: Omit<Written, "answer">): Outline {
  // A run is no trace, and only its last words can hold its answer.
  if (solution.run)
    return { answer: extractAnswer(solution.run.moves.at(-1)?.said ?? "", solution.problem)?.text ?? null };
  const answer = extractAnswer(written.text ?? solution.steps.join("\n\n"), solution.problem)?.text ?? null;
  const trace = traceOf(solution, { ...written, answer });
  // What a trace had in mind when it was cut off is no answer.
  return { answer: trace?.cut_off && trace.answer_first_at === null ? null : answer, trace };
}
