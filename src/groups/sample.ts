import type { Example } from "../datasets/types";
import { Sample as Facts } from "../samples/sample";
import { detached } from "../support/words";
import type { Trace } from "../trace/types";
import type { Sample } from "./types";

export { groupKey, trainingStepOf } from "../samples/group";

export function sampleOf(example: Example, row: number, attempt: number): Sample & { trace?: Trace } {
  const facts = new Facts(example, row, attempt);
  return {
    row,
    attempt,
    answer: facts.answer && detached(facts.answer),
    right: facts.correct,
    isGraded: facts.correctSource === "gold",
    reward: facts.reward,
    characters: facts.attempt.text.length,
    hasLoop: facts.loop,
    isCutOff: facts.truncated,
    hasWorking: !facts.answerOnly,
    trace: facts.trace,
  };
}
