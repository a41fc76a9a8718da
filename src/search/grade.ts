import { gradeAnswer } from "../checks/grade";
import { extractAnswer } from "../solution/answer";
import type { Task } from "./generate";

/** Whether a text declares its final answer, as a mere "So x = 3." on the way does not. */
export function statesAnswer(text: string): boolean {
  return (
    /\\boxed|####|<answer>|\banswer(?: is\b|\**:)|^#+ (?:final )?answer/im.test(text) &&
    extractAnswer(text) !== null
  );
}

/** `correct` is null without a gold answer. */
export function gradeText(
  text: string,
  { goldAnswer: gold, problem }: Pick<Task, "goldAnswer" | "problem">,
): { answer: string | null; correct: boolean | null } {
  const answer = extractAnswer(text, problem)?.text ?? null;
  return {
    answer,
    correct: gold ? answer !== null && gradeAnswer(answer, gold, { problem, steps: [text] }) === true : null,
  };
}
