import { Column } from "../evidence/columns";
import { contentByValues } from "../evidence/lists";
import { shareOf } from "../evidence/texts";
import { labelledAttempt } from "./attempts";
import { type Format, PROBLEM_KEYS } from "./format";
import { readPrompt } from "./turns";

export const trl: Format = {
  name: "TRL stepwise",
  fields: { prompt: PROBLEM_KEYS, response: ["completions"], labels: ["labels"] },
  matches: (row) => row.has("completions", "labels"),
  // Whole answers with a verdict on each are stored under the same keys.
  isRefutedBy(rows) {
    const { lists } = new Column("completions", rows);
    return contentByValues(lists) === "samples" && shareOf(lists.flat(), (text) => text.includes("\n")) > 0.5;
  },
  read: (row, options) => ({
    kind: "solution",
    ...readPrompt(row.get("prompt", ...PROBLEM_KEYS), "prompt"),
    attempts: [labelledAttempt(row.texts("completions"), row.get("labels"), "labels", options)],
  }),
};
