import type { Explanation, Verdict } from "../../src/judge/types";
import type { StepLevel } from "../../src/scoring/types";

/** What to say where the judge's verdict on a step goes against the exact checks or the model's score. */
export function disagreement(
  verdict: Verdict | null,
  level: StepLevel,
  model: string | undefined,
): string | undefined {
  if (verdict === "correct" && level === "proved")
    return "The judge passes this step, but an exact check proves it wrong.";
  if (verdict === "correct" && (level === "first-error" || level === "doubtful"))
    return `The judge passes this step, but ${model} flags it.`;
  if (verdict === "incorrect" && (level === "calm" || level === "carried"))
    return `The judge fails this step, but ${model} trusts it.`;
}

/** What the verdict on the whole says of a step that has none of its own. */
export function impliedVerdict({ verdict, firstError, focus }: Explanation, step: number): Verdict | null {
  if (focus !== null) return step === focus ? verdict : null;
  if (firstError === null) return verdict === "correct" ? verdict : null;
  return step < firstError ? "correct" : step === firstError ? "incorrect" : null;
}
