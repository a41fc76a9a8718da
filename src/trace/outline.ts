import { extractAnswer } from "../answers";
import type { Solution } from "../solution/types";
import { stopsShort, traceOf, type Written } from "./shape";
import type { Trace } from "./types";

export interface Outline {
  answer: string | null;
  trace?: Trace;
  /** It ran out of tokens: by the file's word or, failing that, by how it ends. */
  truncated: boolean;
}

/** A reply with fewer words needs no full stop. */
const FEW_WORDS = 16;

/** A solution's final answer and, if it is a trace, its shape. */
export function outlineOf(solution: Solution, written: Omit<Written, "answer">): Outline {
  // A trajectory is no trace, and only its last words can hold its answer.
  if (solution.run) {
    const answer = extractAnswer(solution.run.moves.at(-1)?.said ?? "", solution.problem)?.text ?? null;
    return { answer, truncated: written.isCutOff ?? false };
  }
  const text = written.text ?? solution.steps.join("\n\n");
  const answer = extractAnswer(text, solution.problem)?.text ?? null;
  const trace = traceOf(solution, { text: written.text, isCutOff: written.isCutOff, answer });
  const truncated = trace?.cut_off ?? written.isCutOff ?? (answer === null && breaksOff(text));
  // What a trace had in mind when it was truncated is no answer.
  return { answer: trace?.cut_off && trace.answer_first_at === null ? null : answer, trace, truncated };
}

function breaksOff(text: string): boolean {
  if (/\d ?[-+*/×÷=^]\s*$/.test(text.slice(-20))) return true;
  return stopsShort(text) && (text.slice(0, 2000).match(/\p{sc=Han}|\p{L}{2,}/gu)?.length ?? 0) >= FEW_WORDS;
}
