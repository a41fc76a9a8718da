import type { Alternative, Attempt, Example } from "../types";
import { labelsOf } from "./exporter";

/**
 * A solution as PRM800K sees it: for each step, its rated candidates, of which at most one is chosen to go on
 * from. It ends at the last label. A wrong last step is not chosen, and gives way to a labeller's correction.
 */
export function candidatesOf(attempt: Attempt): Alternative[][] {
  const labels = labelsOf(attempt);
  const last = attempt.steps.findLastIndex(
    (_, step) => labels[step] !== null || attempt.alternatives?.[step]?.length,
  );
  return attempt.steps.slice(0, last + 1).map((text, step) => {
    const given = attempt.alternatives?.[step] ?? [];
    const isRelabelled = (attempt.origins?.[step] ?? "file") !== "file";
    const correction = attempt.corrections?.[step];
    if (given.length > 0 && !isRelabelled && !correction) return given;

    const own = given.find((other) => other.chosen) ?? given.find((other) => other.text === text);
    const label = labels[step];
    const taken = {
      text,
      label,
      human: own?.human && !correction,
      chosen: step < last || (label !== -1 && !correction),
    };
    const rated = own ? given.map((other) => (other === own ? taken : other)) : [taken];
    if (!correction) return rated;
    return [
      ...rated.filter((other) => !other.human),
      { text: correction, label: null, human: true, chosen: !taken.chosen },
    ];
  });
}

export function finishReasonOf(attempt: Attempt, example: Example): string {
  const isAsGiven =
    attempt.alternatives && (attempt.origins ?? []).every((origin) => origin === "file" || !origin);
  if (example.finishReason && (isAsGiven || example.finishReason === "bad_problem"))
    return example.finishReason;
  const labels = labelsOf(attempt);
  if (labels.includes(-1)) return "found_error";
  return labels.includes(null) || attempt.isPartial ? "give_up" : "solution";
}
