import type { VNode } from "preact";
import type { SolutionView } from "../../src/extension/webview-protocol";
import type { ReviewTally } from "../../src/judge/review";
import { Notice } from "../shared/controls";
import { number, percent, plural } from "../shared/format";
import { Button } from "../shared/toolkit";
import type { Labeller } from "../solution/labeller";
import { asFirstError, judgeLabels } from "./judge-labels";

const LABEL_NAMES = [
  [1, "good"],
  [0, "neutral"],
  [-1, "wrong"],
] as const;

/** A judge's stored labels on the open solution, until a person has labelled it too. */
export function LabelsToReview({ labeller, view }: { labeller: Labeller; view: SolutionView }): VNode | null {
  const judged = judgeLabels(view);
  const isBegun = view.labels.steps.some(({ current }) => current && current.origin !== "model");
  if (!judged || isBegun) return null;
  const { model, labels } = judged;
  const step = labels.indexOf(-1);
  const counts = LABEL_NAMES.map(
    ([label, name]) => [labels.filter((each) => each === label).length, name] as const,
  )
    .filter(([count]) => count > 0)
    .map(([count, name]) => `${plural(count, "step")} ${name}`);
  const firstError = asFirstError(judged);
  return (
    <Notice>
      <div class="row wrap review">
        <span>
          <strong>{model}</strong> labelled{" "}
          {firstError === null ? "every step good" : firstError === undefined && counts.join(", ")}
          {step >= 0 && (
            <>
              {firstError === undefined && ", with "}
              <button class="link" onClick={() => labeller.moveTo(step)}>
                step {step + 1}
              </button>{" "}
              as the first error
            </>
          )}
          .
        </span>
        <span class="spacer" />
        <Button
          title="Make these labels yours. F and G overrule them."
          onClick={() => labeller.acceptSuggestion()}
        >
          Agree (Y)
        </Button>
      </div>
    </Notice>
  );
}

/** For the dataset's toolbar: how far the review has come, and how often the judge was right. */
export function ReviewProgress({ tally, onReview }: { tally: ReviewTally; onReview(): void }): VNode | null {
  const { judged, reviewed, agreed } = tally;
  if (judged === 0) return null;
  return (
    <>
      {judged > reviewed && (
        <button class="link" title="Disagreements come first" onClick={onReview}>
          Review {plural(judged - reviewed, "judged row")}
        </button>
      )}
      {reviewed > 0 && (
        <span title="Rows in which it names the same first error, or none. Disagreements come first, so this starts low.">
          judge agrees on {number(agreed)} of {number(reviewed)} ({percent(agreed / reviewed, 0)})
        </span>
      )}
    </>
  );
}
