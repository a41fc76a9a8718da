import { checkSolution } from "../checks/check-solution";
import type { StepCheck } from "../checks/types";
import { extractAnswer } from "../solution/answer";
import type { Solution } from "../solution/types";
import { withMends } from "../trace/mends";
import { traceOf, type Written } from "../trace/shape";
import type { Trace } from "../trace/types";

/** All that can be said of a solution without a model. */
export interface Examined {
  checks: StepCheck[];
  answer: string | null;
  trace?: Trace;
}

/** The exact checks are spared if they are given. */
export function examine(
  solution: Solution,
  { text, isCutOff, checks = checkSolution(solution) }: Omit<Written, "answer"> & { checks?: StepCheck[] },
): Examined {
  return { checks: withMends(solution.steps, checks), ...outlineOf(solution, { text, isCutOff }) };
}

/** The part of it that is quick to work out. */
export function outlineOf(solution: Solution, written: Omit<Written, "answer">): Omit<Examined, "checks"> {
  const answer = extractAnswer(written.text ?? solution.steps.join("\n\n"))?.text ?? null;
  const trace = traceOf(solution, { ...written, answer });
  // What a trace had in mind when it was cut off is no answer.
  return { answer: trace?.cut_off && trace.answer_first_at === null ? null : answer, trace };
}
