import { sum } from "../support/numbers";
import type { Conclusion, StepAnswer } from "./step-grammars";
import type { StepCall, Verdict } from "./types";

/**
 * What a reply comes to for each of the `asked` steps. Naming the first error passes the steps before it; a
 * step after it has only the verdict written for it. `odds` are the probabilities of `answers`.
 */
export function stepCalls(
  asked: number[],
  written: (Verdict | null)[],
  { verdict, step: firstError }: Conclusion,
  answers: StepAnswer[],
  odds: number[] | null,
): Map<number, StepCall> {
  const calls = new Map<number, StepCall>();
  if (verdict === "incorrect" && firstError === null) return calls;
  const decided = asked.filter((step) => step <= (firstError ?? Infinity));
  for (const step of decided) {
    const isRight = step !== firstError;
    const probability = odds ? chanceOf(step, isRight, verdict, answers, odds) : undefined;
    // What the judge wrote stands. Odds that tell another story are not of this verdict.
    const agrees = probability !== undefined && probability >= 0.5 === isRight;
    calls.set(step, { verdict: isRight ? "correct" : "incorrect", ...(agrees && { probability }) });
  }
  for (const step of asked.slice(decided.length))
    if (written[step]) calls.set(step, { verdict: written[step] });
  return calls;
}

/** The chance that a step is right, given that those before it are. */
function chanceOf(
  step: number,
  isRight: boolean,
  whole: Verdict,
  answers: StepAnswer[],
  odds: number[],
): number | undefined {
  const massOf = (counts: (answer: StepAnswer) => boolean): number =>
    sum(odds.filter((_, at) => counts(answers[at])));
  // A yes or no on the whole is all that ThinkPRM's odds give. It goes to the steps that this answer rests on.
  if (answers.every((answer) => answer.step === null))
    return isRight && whole === "incorrect" ? undefined : massOf(({ verdict }) => verdict === "correct");
  const reached = massOf((answer) => (answer.step ?? Infinity) >= step);
  return reached > 0 ? massOf((answer) => (answer.step ?? Infinity) > step) / reached : undefined;
}
