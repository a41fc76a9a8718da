import type { Verdict } from "../../src/judge/types";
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
    return `The judge passes this step, but ${model} doubts it.`;
  if (verdict === "incorrect" && level === "calm")
    return `The judge fails this step, but ${model} trusts it.`;
}
