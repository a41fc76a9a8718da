import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { SolutionView } from "../../src/extension/webview-protocol";
import { Checklist } from "../judge/checklist";
import { Diff } from "../judge/diff";
import { StepVerdict } from "../judge/step-verdict";
import { Suggestions } from "../judge/suggestions";
import { Bar, Fold, Remark } from "../shared/controls";
import { plural, score } from "../shared/format";
import { LevelMark, levelWords } from "../shared/levels";
import { RichText } from "../shared/rich-text";
import type { Labeller } from "./labeller";
import { DraftEditor, LabelButtons, LabelChip, ownOpinion, StepLabels } from "./labels";

/** Later steps are typeset only as they come near the screen: a trace may have thousands. */
export const TYPESET_AT_ONCE = 25;

export interface StepProps {
  labeller: Labeller;
  view: SolutionView;
  step: number;
  isSelected: boolean;
  /** Without the models' opinions: the labeller is blind to them, or they are of an earlier text. */
  isBare: boolean;
}

export function Step({ labeller, view, step, isSelected, isBare }: StepProps): VNode {
  const item = useRef<HTMLLIElement>(null);
  const [isNear, setNear] = useState(step < TYPESET_AT_ONCE);
  useLayoutEffect(() => {
    if (isNear) return;
    const options = { root: item.current!.closest(".scroller"), rootMargin: "1200px" };
    const observer = new IntersectionObserver(
      (entries) => entries.some((entry) => entry.isIntersecting) && setNear(true),
      options,
    );
    observer.observe(item.current!);
    return () => observer.disconnect();
  }, [isNear]);

  const level = isBare ? "unscored" : view.levels[step];
  const rated = isBare ? undefined : view.rating?.steps[step];
  const isError = level === "proved" || level === "first-error";
  const written = labeller.isBlind ? ownOpinion(view, step) : view.labels.steps[step].current;
  return (
    <li
      ref={item}
      class={`step level-${level}`}
      aria-current={isSelected ? "step" : undefined}
      tabIndex={isSelected ? 0 : -1}
      onClick={() => labeller.moveTo(step)}
    >
      <div class="row wrap step-head">
        {!isBare && <LevelMark level={level} />}
        <span class="step-number">Step {step + 1}</span>
        {isError && <strong class="coloured">{levelWords(level)}</strong>}
        <StepLabels view={view} step={step} isBlind={labeller.isBlind} />
        <span class="spacer" />
        {rated?.score != null && <Bar share={rated.score} />}
        {rated && <span class="score coloured">{score(rated.score)}</span>}
      </div>
      {isNear ? (
        <RichText text={withoutMarker(view.steps[step], step)} />
      ) : (
        <p class="plain">{view.steps[step]}</p>
      )}
      {!isBare && <Evidence view={view} step={step} isSelected={isSelected} />}
      {!isBare && <StepVerdict labeller={labeller} view={view} step={step} />}
      {written?.note && <Remark source="Note">{written.note}</Remark>}
      {written?.correction && <Diff title="Corrected" before={view.steps[step]} after={written.correction} />}
      {isSelected && !isBare && <Alternatives view={view} step={step} />}
      {view.suggestions?.step === step && <Suggestions labeller={labeller} view={view} />}
      {isSelected &&
        (labeller.draft ? (
          <DraftEditor key={labeller.draft} labeller={labeller} view={view} draft={labeller.draft} />
        ) : (
          <LabelButtons labeller={labeller} view={view} />
        ))}
    </li>
  );
}

/** The head of the step already says "Step 3". */
function withoutMarker(text: string, step: number): string {
  return text.replace(
    new RegExp(
      `^(?:\\*\\*Step ${step + 1}[:.]\\*\\*|\\*\\*Step ${step + 1}\\*\\*[:.]|Step ${step + 1}[:.])[ \\t]*(?=\\S)`,
      "i",
    ),
    "",
  );
}

function Evidence({ view, step, isSelected }: Pick<StepProps, "view" | "step" | "isSelected">): VNode {
  const { findings = [], hints = [] } = view.checks?.[step] ?? {};
  const rated = view.rating?.steps[step];
  // Explain was asked for, and there is no judge.
  if (view.explanation && !view.hasJudge) return <Checklist view={view} step={step} />;
  return (
    <>
      {findings.map(({ message }) => (
        <Remark source="Exact check" kind="finding">
          {message}
        </Remark>
      ))}
      {rated?.score === null && !view.rating?.lowConfidence && (
        <Remark source="Not scored">{rated.reason}</Remark>
      )}
      {hints.map(
        ({ kind, message, doubt }) =>
          (isSelected || doubt || kind === "unchecked") && (
            <Remark source={doubt ? "A doubt" : "Worth a look"}>{message}</Remark>
          ),
      )}
    </>
  );
}

function Alternatives({ view, step }: Pick<StepProps, "view" | "step">): VNode | null {
  const others = view.file?.alternatives?.[step]?.filter(({ text }) => text !== view.steps[step]) ?? [];
  if (others.length === 0) return null;
  return (
    <Fold title={`${plural(others.length, "other completion")} in the file`}>
      {others.map(({ text, label }) => (
        <div class="candidate">
          {label !== null && <LabelChip label={label} />}
          <RichText text={text} />
        </div>
      ))}
    </Fold>
  );
}
