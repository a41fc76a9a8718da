import { labelledAttempt } from "./attempts";
import { type Format, PROBLEM_KEYS } from "./format";
import { readPrompt } from "./turns";

export const trl: Format = {
  name: "TRL stepwise",
  matches: (row) => row.has("completions", "labels"),
  read: (row, options) => ({
    kind: "solution",
    ...readPrompt(row.get("prompt", ...PROBLEM_KEYS), "prompt"),
    attempts: [labelledAttempt(row.texts("completions"), row.get("labels"), "labels", options)],
  }),
};
