import { splitSteps } from "../../src/solution/split";
import type { Random } from "../../src/support/random";
import { evaluatedProblems, type Labelled, readWritten } from "./public-data";
import { regrouped } from "./reshape";

export const HUMAN_SETS = ["correct/math-reference", "correct/olympiad-reference"];
const CUTS_OF_EACH = 5;

/** Correct solutions as people write them for books and contests. They are few, so each is cut in several ways. */
export function readHumanWriting(data: string, random: Random): Labelled[] {
  const isEvaluated = evaluatedProblems(data);
  const references = HUMAN_SETS.flatMap((name) => readWritten(data, name)).filter(
    ({ problem }) => !isEvaluated(problem),
  );
  return references.flatMap(({ problem, text, steps }) => {
    const asRight = (cut: string[]): Labelled => ({ problem, steps: cut, targets: cut.map(() => 1) });
    const sentences = asRight(splitSteps(text, "sentences").map((step) => step.text));
    return Array.from({ length: CUTS_OF_EACH }, (_, cut) =>
      cut % 2 === 0 ? asRight(steps) : regrouped(sentences, 80 * cut, random),
    );
  });
}
