import { eachAttempt, type Exporter, verdictsOf } from "./exporter";

export const processBench: Exporter = {
  columns: {
    id: "string",
    problem: "string",
    steps: ["string"],
    final_answer_correct: "boolean",
    label: "int64",
  },
  rows: eachAttempt((attempt, { id, problem }, context) => {
    const verdicts = verdictsOf(attempt, context.neutral);
    const label = verdicts.findIndex((verdict) => verdict !== true);
    if (verdicts[label] === null)
      return context.leaveOut("solution", "an unlabelled step comes before any wrong one");
    const values = {
      id: String(id ?? context.row),
      problem,
      steps: attempt.steps,
      final_answer_correct: attempt.correct ?? null,
      label,
    };
    return [{ values, isWrong: label >= 0 }];
  }),
};
