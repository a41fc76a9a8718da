import { attemptOfSteps, labelOf } from "./attempts";
import { optionalBoolean } from "./fields";
import type { Format } from "./format";

/** PRM800K writes the final answer into the last step, under this heading. */
export const ANSWER_HEADING = "# Answer\n\n";

export const prm800kDenorm: Format = {
  name: "prm800k-denorm",
  fields: {
    prompt: ["instruction"],
    response: ["responses", "next_response", "answer"],
    labels: ["rating"],
    answer: [],
  },
  matches: (row) => row.has("instruction", "responses") && row.keyOf("next_response", "answer") !== undefined,
  read(row) {
    const earlier = row.texts("responses");
    const answer = row.optionalText("answer");
    const parts = [row.optionalText("next_response"), answer === undefined ? "" : ANSWER_HEADING + answer];
    const isHuman = optionalBoolean(row.get("is_human_response"));
    const label = isHuman ? 1 : labelOf(row.get("rating"), "rating", { zeroLabel: "neutral" });
    const steps = [...earlier, parts.filter(Boolean).join("\n\n")];
    const attempt = attemptOfSteps(steps, [...earlier.map(() => null), label]);
    // `answer` is what the solution arrives at, not the gold answer.
    return { kind: "solution", problem: row.text("instruction"), goldAnswer: undefined, attempts: [attempt] };
  },
};
