import type { SolutionView } from "../../src/extension/webview-protocol";
import type { StepOpinion } from "../../src/labels/types";

/** What the labels of the judge that labelled last come to: its first error, or null for none. */
export function judgeLabels({ labels }: SolutionView): { step: number | null; model: string } | undefined {
  const byJudges = labels.steps.map(({ current, others }) =>
    [...(current ? [current] : []), ...others].filter(
      ({ origin, rollouts, label }) => origin === "model" && !rollouts && label !== null,
    ),
  );
  const latestFirst = (a: StepOpinion, b: StepOpinion): number => b.time.localeCompare(a.time);
  for (const { labeller: model } of byJudges[0]?.toSorted(latestFirst) ?? []) {
    const own = byJudges.map((opinions) => opinions.find(({ labeller }) => labeller === model)?.label);
    const step = own.findIndex((label) => label !== 1);
    if (step < 0 || own[step] === -1) return { step: step < 0 ? null : step, model };
  }
}
