import { describe, expect, it } from "vitest";
import { pickFirstError } from "../../../src/scoring/first-error";
import { stepLevels } from "../../../src/scoring/levels";
import type { Rating } from "../../../src/scoring/types";

const slip = { kind: "arithmetic", message: "2 + 2 is 4, not 5", span: { start: 0, end: 9 } };

function levels(scores: number[], more: Partial<Rating> = {}, findings: Record<number, any> = {}) {
  return stepLevels({
    model: "builtin",
    triage: true,
    score: Math.min(...scores),
    reducer: "min",
    threshold: 0.8,
    firstError: pickFirstError(scores, "most-likely", 0.8),
    answer: "5",
    answerCorrect: null,
    steps: scores.map((score, at) => ({
      score,
      findings: [findings[at] ?? []].flat(),
      hints: [],
      verified: 0,
    })),
    ...more,
  }).join(" ");
}

describe("stepLevels", () => {
  it("follows the scores where there is no gold answer", () => {
    expect(levels([0.9, 0.3, 0.6, 0.4])).toBe("calm first-error unsure doubtful");
  });

  it("lets a right answer outweigh the built-in model, but no PRM and no proof", () => {
    expect(levels([0.9, 0.3], { answerCorrect: true })).toBe("calm unsure");
    expect(levels([0.9, 0.3], { answerCorrect: true, triage: false })).toBe("calm first-error");
    expect(levels([0.3, 0.1], { answerCorrect: true }, { 1: slip })).toBe("unsure proved");
  });

  it("gives a wrong answer its likeliest step, even above the threshold", () => {
    expect(levels([0.99, 0.85, 0.9], { answerCorrect: false })).toBe("calm first-error carried");
    expect(levels([0.99, 0.85, 0.9], { answerCorrect: false, triage: false })).toBe("calm calm calm");
    expect(levels([0.85, 0.9], { answerCorrect: false }, { 1: slip })).toBe("calm proved");
  });

  it("gives no tick to a step that follows an error, except in a trace", () => {
    expect(levels([0.9, 0.01, 0.98], {}, { 1: slip })).toBe("calm proved carried");
    expect(levels([0.9, 0.01, 0.98], { trace: {} as any }, { 1: slip })).toBe("calm proved calm");
  });

  it("shows only proofs in text that the model cannot judge", () => {
    const unsure = { lowConfidence: "It is code.", answerCorrect: false };
    expect(levels([0.1, 0.9], unsure)).toBe("unscored unscored");
    expect(levels([0.1, 0.1], unsure, { 1: slip })).toBe("unscored proved");
  });

  it("does not blame a slip that the writer mends", () => {
    const mended = { 0: { ...slip, corrected_at: 1 } };
    expect(levels([0.1, 0.9], {}, mended)).toBe("doubtful calm");
    expect(levels([0.1, 0.9], { answerCorrect: false }, mended)).toBe("doubtful first-error");
  });
});
