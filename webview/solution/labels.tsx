import type { VNode } from "preact";
import type { SolutionView } from "../../src/extension/webview-protocol";
import type { StepOpinion } from "../../src/labels/types";
import type { LabelValue } from "../../src/solution/types";
import { percent } from "../shared/format";
import { Button } from "../shared/toolkit";
import type { Labeller } from "./labeller";

export const LABELS: [LabelValue, string][] = [
  [1, "+1 good"],
  [0, "0 neutral"],
  [-1, "−1 wrong"],
];

/** Why a label that is shown does not count. */
const NOT_COUNTED = {
  outdated: "Given before this step or an earlier one was edited. Label it again to confirm.",
  overruled: "Overruled: not exported or trained on.",
};

export function LabelChip({
  label,
  by,
  state,
}: {
  label: LabelValue;
  by?: string;
  state?: keyof typeof NOT_COUNTED;
}): VNode {
  return (
    <span class={`chip label${label} ${state ?? ""}`} title={state && NOT_COUNTED[state]}>
      {LABELS.find(([value]) => value === label)![1]}
      {by && <span class="by"> · {by}</span>}
    </span>
  );
}

function isOwn({ labeller, origin }: StepOpinion, view: SolutionView): boolean {
  return labeller === view.labeller && origin !== "model";
}

/** Everyone's labels on a step, each with its source. */
export function StepLabels({
  view,
  step,
  isBlind,
}: {
  view: SolutionView;
  step: number;
  isBlind: boolean;
}): VNode {
  const { counted, current, others, outdated } = view.labels.steps[step];
  const opinions = [...(current ? [current] : []), ...others].filter(
    (opinion) => !isBlind || isOwn(opinion, view),
  );
  const sourceOf = (opinion: StepOpinion): string =>
    opinion.origin === "model"
      ? "model-labelled"
      : !isOwn(opinion, view)
        ? opinion.labeller
        : opinion.origin === "accepted"
          ? `you, from ${opinion.model}`
          : "you";
  const inFile = isBlind ? null : (view.file?.labels?.[step] ?? null);
  // To a blind labeller it would give away what others think.
  const stateOf = (label: LabelValue): "overruled" | undefined =>
    isBlind || label === counted?.label ? undefined : "overruled";
  const soft = isBlind ? undefined : counted?.probability;
  return (
    <>
      {opinions.map(
        (opinion) =>
          opinion.label !== null && (
            <LabelChip label={opinion.label} by={sourceOf(opinion)} state={stateOf(opinion.label)} />
          ),
      )}
      {outdated?.label != null && <LabelChip label={outdated.label} by="outdated" state="outdated" />}
      {inFile !== null && <LabelChip label={inFile} by="file" state={stateOf(inFile)} />}
      {soft != null && <span class="chip">soft label {percent(soft, 0)}</span>}
    </>
  );
}

export function LabelButtons({ labeller, view }: { labeller: Labeller; view: SolutionView }): VNode {
  const step = labeller.cursor;
  const own = view.labels.steps[step].own?.label ?? null;
  return (
    <div class="row wrap actions" role="group" aria-label={`Label step ${step + 1}`}>
      {LABELS.map(([label, title]) => (
        <Button pressed={own === label} onClick={() => labeller.label(label)}>
          {title}
        </Button>
      ))}
      <Button quiet disabled={own === null} onClick={() => labeller.label(null)}>
        Clear
      </Button>
      <span class="row trailing">
        <Button
          quiet
          title="Explain this step's rating"
          onClick={() => labeller.act({ type: "explain", step })}
        >
          Explain step
        </Button>
        {view.hasJudge && !view.moves && (
          <Button
            quiet
            title="Sample other ways to take this step"
            onClick={() => labeller.act({ type: "suggest", step })}
          >
            Better step
          </Button>
        )}
      </span>
    </div>
  );
}
