import { eachAttempt, type Exporter, labelsOf, leaveOutUnlabelled, verdictsOf } from "./exporter";

export const processBench: Exporter = {
  columns: {
    id: "string",
    problem: "string",
    steps: ["string"],
    final_answer_correct: "boolean",
    label: "int64",
  },
  grades: "all",
  rows: eachAttempt((attempt, { id, problem }, context) => {
    const verdicts = verdictsOf(attempt, context.neutral);
    const label = verdicts.findIndex((verdict) => verdict !== true);
    if (verdicts.every((verdict) => verdict === null)) return leaveOutUnlabelled(attempt, context);
    if (verdicts[label] === null) {
      const reason =
        labelsOf(attempt)[label] === 0
          ? "a neutral step, which counts as unlabelled here, leaves its first error unknown"
          : verdicts.includes(false)
            ? "an unlabelled step comes before the wrong one"
            : "only partly labelled, with no wrong step so far";
      return context.leaveOut("solution", reason);
    }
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
