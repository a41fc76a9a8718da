import { answersEqual } from "../checks/answers";
import { extractAnswer } from "../solution/answer";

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
  gold: string | undefined,
): { answer: string | null; correct: boolean | null } {
  const answer = extractAnswer(text)?.text ?? null;
  return { answer, correct: gold ? answer !== null && answersEqual(answer, gold) : null };
}
