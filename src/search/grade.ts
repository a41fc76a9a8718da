import { extractAnswer } from "../answers";
import { attemptOfText } from "../datasets/formats/attempts";
import { Sample } from "../samples/sample";
import type { Task } from "./generate";

/** Whether a text declares its final answer, as a mere "So x = 3." on the way does not. */
export function statesAnswer(text: string): boolean {
  return (
    /\\boxed|####|<answer>|\banswer(?: is\b|\**:)|^#+ (?:final )?answer/im.test(text) &&
    extractAnswer(text) !== null
  );
}

/** The facts of a generated text, as they would be derived once it is in a file. */
export function gradeText(
  text: string,
  { goldAnswer, problem }: Pick<Task, "goldAnswer" | "problem">,
): { answer: string | null; correct: boolean | null } {
  const attempts = [attemptOfText(text, {})];
  const { answer, correct } = new Sample({ kind: "solution", id: null, problem, goldAnswer, attempts }, 0, 0);
  return { answer, correct };
}
