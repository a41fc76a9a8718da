import { RowError } from "../row-error";
import type { Alternative } from "../types";
import { attemptOfSteps, labelOf } from "./attempts";
import { asNumber, Fields, isObject } from "./fields";
import type { Format } from "./format";

export const prm800k: Format = {
  name: "PRM800K",
  fields: {
    prompt: ["question.problem"],
    response: ["label.steps", "question.pre_generated_steps"],
    labels: ["label.steps"],
    answer: ["question.ground_truth_answer"],
  },
  noise: ["labeler", "timestamp", "is_quality_control_question", "is_initial_screening_question", "label"],
  matches: (row) => isObject(row.get("question")) && isObject(row.get("label")),
  read(row) {
    const question = new Fields(row.get("question"));
    const label = new Fields(row.get("label"));
    const generated = question.has("pre_generated_steps") ? question.texts("pre_generated_steps") : [];
    const alternatives = label
      .list("steps")
      .map(alternativesOf)
      .filter((candidates) => candidates.length > 0);
    const path = alternatives.map((candidates, at) => stepTaken(candidates, generated[at]));
    // Labelling stops at the first error, but the solution goes on.
    const rest = path.every((step, at) => step.text === generated[at]) ? generated.slice(path.length) : [];
    const attempt = attemptOfSteps(
      [...path.map((step) => step.text), ...rest],
      [...path.map((step) => (step.human ? (step.label ?? 1) : step.label)), ...rest.map(() => null)],
    );
    const finishReason = label.optionalText("finish_reason");
    const isPartial = finishReason === "give_up" && rest.length === 0;
    return {
      kind: "solution",
      problem: question.text("problem"),
      goldAnswer: question.optionalText("ground_truth_answer"),
      finishReason,
      attempts: [{ ...attempt, isPartial, alternatives: [...alternatives, ...rest.map(() => [])] }],
    };
  },
};

function alternativesOf(value: unknown, step: number): Alternative[] {
  const fields = new Fields(value);
  const chosen = fields.has("chosen_completion")
    ? asNumber(fields.get("chosen_completion"), "chosen_completion")
    : null;
  const candidates = (fields.has("completions") ? fields.list("completions") : []).map(completionOf);
  if (chosen !== null) {
    if (!candidates[chosen])
      throw new RowError(`step ${step + 1} chooses completion ${chosen}, which it does not have`);
    candidates[chosen].chosen = true;
  }
  const written = fields.get("human_completion");
  return written
    ? [...candidates, { ...completionOf(written), human: true, chosen: chosen === null }]
    : candidates;
}

function completionOf(value: unknown): Alternative {
  const completion = new Fields(isObject(value) ? value : { text: value });
  return {
    text: completion.text("text"),
    label: labelOf(completion.get("rating"), "rating", { zeroLabel: "neutral" }),
  };
}

/** At a first error nothing is chosen; the step is then the one that the model wrote, or else a wrong one. */
function stepTaken(candidates: Alternative[], generated: string | undefined): Alternative {
  return (
    candidates.find((candidate) => candidate.chosen) ??
    candidates.find((candidate) => candidate.text === generated) ??
    candidates.find((candidate) => candidate.label === -1) ??
    candidates[0]
  );
}
