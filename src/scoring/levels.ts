import type { Rating, StepLevel } from "./types";

const CALM = 0.8;
const DOUBTFUL = 0.5;

/** How each step is marked: the one place where scores become colours and shapes. */
export function stepLevels({ steps, firstError, lowConfidence }: Rating): StepLevel[] {
  return steps.map(({ score, findings }, step) => {
    if (findings.length > 0) return "proved";
    if (step === firstError) return "first-error";
    // A model that cannot judge this text raises no alarms, and gives no comfort either.
    if (score === null || lowConfidence) return "unscored";
    return score >= CALM ? "calm" : score >= DOUBTFUL ? "unsure" : "doubtful";
  });
}

/** The first step that is proved or likely to be wrong; −1 for none. */
export function firstMarked(levels: StepLevel[]): number {
  return levels.findIndex((level) => level === "proved" || level === "first-error");
}
