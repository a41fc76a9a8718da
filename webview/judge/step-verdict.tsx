import type { VNode } from "preact";
import type { SolutionView } from "../../src/extension/webview-protocol";
import { LABEL_SIGNS } from "../../src/solution/types";
import { Remark } from "../shared/controls";
import { Button } from "../shared/toolkit";
import type { Labeller } from "../solution/labeller";
import { Diff } from "./diff";
import { disagreement, impliedVerdict } from "./disagreement";
import { Prose, type Reveal } from "./prose";

export function revealWith(labeller: Labeller): Reveal {
  return (place) => {
    if (place.part === "step") labeller.moveTo(place.step);
    else document.querySelector(".problem")?.scrollIntoView({ block: "nearest" });
    labeller.act({ type: "reveal", place });
  };
}

export function UseStepButton({
  labeller,
  view,
  step,
  text,
}: {
  labeller: Labeller;
  view: SolutionView;
  step: number;
  text: string;
}): VNode {
  return (
    <Button
      onClick={() =>
        labeller.act(
          view.isEditable
            ? { type: "replaceStep", step, text }
            : { type: "label", steps: [{ step, correction: text }] },
        )
      }
    >
      {view.isEditable ? "Apply" : "Save as my correction"}
    </Button>
  );
}

/** What the judge says of one step. */
export function StepVerdict({
  labeller,
  view,
  step,
}: {
  labeller: Labeller;
  view: SolutionView;
  step: number;
}): VNode | null {
  const explanation = view.explanation?.result;
  if (!explanation) return null;
  const { verdict, label, reason } = explanation.steps[step];
  const word = label === undefined ? verdict : LABEL_SIGNS[label];
  const conflict = disagreement(
    view.moves ? verdict : (verdict ?? impliedVerdict(explanation, step)),
    view.levels[step],
    view.rating?.model,
  );
  const correction =
    explanation.correction?.step === step && explanation.state !== "writing"
      ? explanation.correction.text
      : undefined;
  return (
    <>
      {(word || reason.length > 0) && (
        <Remark
          source={word ? `Judged ${word}` : "Judge (no verdict)"}
          kind={verdict === "incorrect" ? "finding" : ""}
        >
          <Prose runs={reason} reveal={revealWith(labeller)} />
        </Remark>
      )}
      {conflict && (
        <Remark source="Disagreement" kind="conflict">
          {conflict}
        </Remark>
      )}
      {correction && (
        <Diff title="The judge's correction" before={view.steps[step]} after={correction}>
          <UseStepButton labeller={labeller} view={view} step={step} text={correction} />
        </Diff>
      )}
    </>
  );
}
