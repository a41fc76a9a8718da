import type { SolutionView } from "../../src/extension/webview-protocol";
import type { StepOpinion } from "../../src/labels/types";
import type { LabelValue } from "../../src/solution/types";

/** What one judge says of each step; null where it says nothing. */
export interface Judged {
  model: string;
  labels: (LabelValue | null)[];
}

/** The stored labels of the judge that labelled last. */
export function judgeLabels({ labels }: SolutionView): Judged | undefined {
  const byJudges = labels.steps.map(({ current, others }) =>
    [...(current ? [current] : []), ...others].filter(
      ({ origin, rollouts, label }) => origin === "model" && !rollouts && label !== null,
    ),
  );
  const latestFirst = (a: StepOpinion, b: StepOpinion): number => b.time.localeCompare(a.time);
  const model = byJudges.flat().sort(latestFirst)[0]?.labeller;
  if (model === undefined) return undefined;
  return {
    model,
    labels: byJudges.map((opinions) => opinions.find(({ labeller }) => labeller === model)?.label ?? null),
  };
}

/** The labels that Explain has just given to the steps of a trajectory. */
export function explainedLabels({ moves, explanation }: SolutionView): Judged | undefined {
  const result = explanation?.result;
  if (!moves || !result || explanation.running || result.focus !== null) return undefined;
  const labels = result.steps.map(({ label }) => label ?? null);
  return labels.some((label) => label !== null) ? { model: result.judge, labels } : undefined;
}

/** The step, or null for none, if the labels say no more than "good up to the first error". */
export function asFirstError({ labels }: Judged): number | null | undefined {
  const step = labels.findIndex((label) => label !== 1);
  if (step < 0) return null;
  return labels[step] === -1 && labels.slice(step + 1).every((label) => label === null) ? step : undefined;
}
