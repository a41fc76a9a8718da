import type { Alternative } from "../types";
import { candidatesOf, finishReasonOf } from "./candidates";
import { eachAttempt, type Exporter, leaveOutUnlabelled, labelsOf } from "./exporter";

export const prm800k: Exporter = {
  columns: {
    question: { problem: "string", ground_truth_answer: "string", pre_generated_steps: ["string"] },
    label: {
      steps: [
        {
          completions: [{ text: "string", rating: "int64" }],
          human_completion: { text: "string", rating: "int64", source: "string" },
          chosen_completion: "int64",
        },
      ],
      finish_reason: "string",
    },
  },
  rows: eachAttempt((attempt, example, context) => {
    const steps = candidatesOf(attempt).map(stepOf);
    const finishReason = finishReasonOf(attempt, example);
    if (steps.length === 0 && finishReason !== "bad_problem") return leaveOutUnlabelled(attempt, context);
    const question = {
      problem: example.problem,
      ground_truth_answer: example.goldAnswer ?? null,
      pre_generated_steps: attempt.steps,
    };
    return [
      {
        values: { question, label: { steps, finish_reason: finishReason } },
        isWrong: labelsOf(attempt).includes(-1),
      },
    ];
  }),
};

function stepOf(candidates: Alternative[]): object {
  const generated = candidates.filter((candidate) => !candidate.human);
  const written = candidates.find((candidate) => candidate.human);
  const chosen = generated.findIndex((candidate) => candidate.chosen);
  return {
    completions: generated.map(({ text, label }) => ({ text, rating: label })),
    human_completion: written ? { text: written.text, rating: written.label, source: "human" } : null,
    chosen_completion: chosen < 0 ? null : chosen,
  };
}
