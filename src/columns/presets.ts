import type { Preset } from "./types";

const GRADED = "gold != null or correct != null";
const REWARDED = `reward != null and (${GRADED})`;
const SCORED = "scored";

/** Named filters. Their names are those of `groups --only`, and of the view's filters in earlier releases. */
export const PRESETS = [
  { name: "wrong", title: "Wrong answer", where: "correct == false", appliesWhere: GRADED },
  {
    name: "unknown",
    title: "Correctness unknown",
    where: "correct == null and not unreadable",
    appliesWhere: GRADED,
  },
  {
    name: "reward-disagrees",
    title: "Reward disagrees with our grading",
    where: "reward_disagrees",
    appliesWhere: "reward != null and gold != null",
  },
  {
    name: "same-reward",
    title: "Zero-variance group",
    where: "zero_variance",
    appliesWhere: "reward != null",
  },
  {
    name: "wrong-advantaged",
    title: "Wrong, with a positive advantage",
    where: "advantage > 0 and correct == false",
    appliesWhere: REWARDED,
  },
  {
    name: "right-penalised",
    title: "Correct, with a negative advantage",
    where: "advantage < 0 and correct",
    appliesWhere: REWARDED,
  },
  {
    name: "wrong-outranks",
    title: "Wrong, and rewarded above a correct sample",
    where: "outranks_correct",
    appliesWhere: REWARDED,
  },
  { name: "proved", title: "Proved error", where: "errors > 0" },
  {
    name: "wrong-working",
    title: "Correct answer despite a proved error",
    where: "correct and errors > 0",
    appliesWhere: GRADED,
  },
  {
    name: "no-working",
    title: "Answer only, no reasoning",
    where: "answer_only",
    appliesWhere: "tool_results == null",
  },
  { name: "loop", title: "Loop", where: "loop", appliesWhere: "tool_results == null" },
  { name: "cut-off", title: "Truncated", where: "truncated" },
  { name: "empty", title: "Empty reply", where: "empty" },
  {
    name: "failed-call",
    title: "Failed tool call",
    where: "failed_calls > 0",
    appliesWhere: "tool_calls > 0",
  },
  { name: "first-error", title: "Likely error", where: "likely_error", appliesWhere: SCORED },
  {
    name: "right-answer-wrong-step",
    title: "Correct answer with a wrong step",
    where: "correct and (label.first_error >= 0 or (label.first_error == null and likely_error))",
    appliesWhere: "scored or label.any",
  },
  {
    name: "disagrees",
    title: "Model disagrees with the labels",
    where:
      "score != null and (first_error != label.first_error or (first_error == null and label.first_error >= 0))",
    appliesWhere: "scored and label.any",
  },
  { name: "unlabelled", title: "No labels", where: "not label.any" },
  { name: "labelled", title: "Labelled in Misstep", where: "labelled" },
  { name: "conflicts", title: "Labellers disagree", where: "label.conflict", appliesWhere: "label.conflict" },
  { name: "flagged", title: "Flagged problem", where: "label.flagged", appliesWhere: "label.flagged" },
  {
    name: "disputed",
    title: "Judge disputed",
    where: "judge.disputed",
    appliesWhere: "judge.review != null",
  },
  { name: "unreadable", title: "Unreadable row", where: "unreadable", appliesWhere: "unreadable" },
] as const satisfies Preset[];

export type PresetName = (typeof PRESETS)[number]["name"];

export const presetOf = (name: PresetName): Preset => PRESETS.find((preset) => preset.name === name)!;
