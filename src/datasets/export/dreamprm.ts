import { eachAttempt, type Exporter, leaveOutUnlabelled, verdictsOf } from "./exporter";

export const dreamPrm: Exporter = {
  columns: {
    id: "string",
    sid: "int64",
    input: "string",
    add: "string",
    ground_truth: "string",
    image_path: "string",
    dataset: "string",
    score: "int64",
    times: "int64",
    accuracy: "double",
  },
  rows: eachAttempt(function* (attempt, example, context) {
    const verdicts = verdictsOf(attempt, context.neutral);
    if (verdicts.every((verdict) => verdict === null)) return leaveOutUnlabelled(attempt, context);
    for (const [step, verdict] of verdicts.entries()) {
      if (verdict === null) continue;
      const accuracy = attempt.softLabels?.[step] ?? Number(verdict);
      // A hard label counts as one trial; a soft one of unknown make has no count.
      const times = attempt.rollouts?.[step] ?? (Number.isInteger(accuracy) ? 1 : null);
      const values = {
        id: String(example.id ?? context.row),
        sid: step + 1,
        input: example.problem,
        add: attempt.steps.slice(0, step + 1).join("\n\n"),
        ground_truth: example.goldAnswer ?? null,
        image_path: example.images?.[0] ?? "",
        dataset: example.domain ?? "default",
        score: times === null ? null : Math.round(accuracy * times),
        times,
        accuracy,
      };
      yield { values, isWrong: accuracy < 0.5 };
    }
  }),
};
