import type { VNode } from "preact";
import type { SolutionView } from "../../src/extension/webview-protocol";
import type { StepScore } from "../../src/scoring/types";
import { MoveBody } from "../agents/move";
import { citedIn } from "../ask/cited";
import { Checklist } from "../judge/checklist";
import { Diff } from "../judge/diff";
import { StepVerdict } from "../judge/step-verdict";
import { Suggestions } from "../judge/suggestions";
import { Bar, Fold, Remark } from "../shared/controls";
import { plural, score } from "../shared/format";
import { LevelMark, levelWords } from "../shared/levels";
import { RichText } from "../shared/rich-text";
import { landmarksOf } from "../trace/landmarks";
import type { Labeller } from "./labeller";
import { DraftEditor } from "./draft-editor";
import { LabelButtons, LabelChip, StepLabels } from "./labels";
import { StepText } from "./step-text";

/** The steps of a short solution that are drawn at once. */
export const TYPESET_AT_ONCE = 24;

export interface StepProps {
  labeller: Labeller;
  view: SolutionView;
  step: number;
  isSelected: boolean;
  /** Without the models' opinions: the labeller is blind to them, or they are of an earlier text. */
  isBare: boolean;
}

export function Step({ labeller, view, step, isSelected, isBare }: StepProps): VNode {
  const level = isBare ? "unscored" : view.levels[step];
  const rated = isBare ? undefined : view.rating?.steps[step];
  const move = view.moves?.[step];
  const isError = level === "proved" || level === "first-error";
  // Among a trace's hundreds of steps, a mark on each would hide the few that matter.
  const isMarked =
    !isBare &&
    !(move && level === "unscored") &&
    (!view.trace || isError || level === "doubtful" || (isSelected && level !== "unscored"));
  // A model that cannot judge the solution has nothing to add to a proof.
  const isSuperseded = level === "carried" || (level === "proved" && view.rating?.lowConfidence);
  const hasScore = rated && !isSuperseded && !(move && rated.score === null);
  const { own, current } = view.labels.steps[step];
  const written = labeller.isBlind || own?.note || own?.correction ? own : current;
  return (
    <div
      role="listitem"
      class={`step level-${level}`}
      data-step={step}
      aria-current={isSelected ? "step" : undefined}
      tabIndex={isSelected ? 0 : -1}
      onClick={({ target }) => (target as Element).closest(".step-link") || labeller.moveTo(step)}
    >
      <div class="row wrap step-head">
        {isMarked && <LevelMark level={level} />}
        <span class="step-number">{view.trace ? step + 1 : `Step ${step + 1}`}</span>
        {move?.actor && <span class="actor">{move.actor}</span>}
        {isError && <strong class="coloured">{levelWords(level)}</strong>}
        <StepLabels view={view} step={step} isBlind={labeller.isBlind} />
        <span class="spacer" />
        {level === "carried" && <span class="muted">{levelWords(level)}</span>}
        {isMarked && hasScore && <Score rated={rated} />}
      </div>
      {move ? (
        <MoveBody labeller={labeller} step={step} move={move} />
      ) : (
        <StepText text={withoutMarker(view.steps[step], step)} />
      )}
      {!isBare && <Evidence labeller={labeller} view={view} step={step} isSelected={isSelected} />}
      {!isBare && <StepVerdict labeller={labeller} view={view} step={step} />}
      {!isBare &&
        citedIn(view)
          .filter((cited) => cited.step === step)
          .map(({ name, quote }) => (
            <Remark source={`Quoted for ask.${name}`}>
              <q>{quote}</q>
            </Remark>
          ))}
      {written?.note && <Remark source="Note">{written.note}</Remark>}
      {written?.correction && <Diff title="Corrected" before={view.steps[step]} after={written.correction} />}
      {isSelected && !isBare && <Alternatives view={view} step={step} />}
      {view.suggestions?.step === step && <Suggestions labeller={labeller} view={view} />}
      {isSelected &&
        (labeller.draft ? (
          <DraftEditor key={labeller.draft.kind} labeller={labeller} draft={labeller.draft} />
        ) : (
          <LabelButtons labeller={labeller} view={view} />
        ))}
    </div>
  );
}

function Score({ rated }: { rated: StepScore }): VNode {
  return (
    <>
      {"window_start" in rated && (
        <span
          class="chip"
          title={`The model read the problem and the steps from ${rated.window_start! + 1} on.`}
        >
          windowed
        </span>
      )}
      {rated.score !== null && !rated.verdict && <Bar share={rated.score} />}
      <span class="score coloured">{(rated.score !== null && rated.verdict) || score(rated.score)}</span>
    </>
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

function Evidence({ labeller, view, step, isSelected }: Omit<StepProps, "isBare">): VNode {
  const { findings = [], hints = [] } = view.checks?.[step] ?? {};
  const rated = view.rating?.steps[step];
  // Explain was asked for, and there is no judge.
  if (view.explanation && !view.hasJudge && (!view.trace || isSelected))
    return <Checklist view={view} step={step} />;
  const linkTo = (other: number): VNode => (
    <button class="link step-link" onClick={() => labeller.moveTo(other)}>
      step {other + 1}
    </button>
  );
  const mended = landmarksOf(view).filter(
    (mark) => mark.kind === "mended" && mark.step !== step && mark.mend === step,
  );
  return (
    <>
      {findings.map(({ message, corrected_at: mend }) =>
        mend == null ? (
          <Remark source="Exact check" kind="finding">
            {message}
          </Remark>
        ) : (
          <Remark source="Corrected later">
            {message}. This is corrected in {mend === step ? "this step" : linkTo(mend)}.
          </Remark>
        ),
      )}
      {mended.map((slip) => (
        <Remark source="Self-correction">This corrects the error in {linkTo(slip.step)}.</Remark>
      ))}
      {rated?.score === null &&
        !view.rating?.lowConfidence &&
        (isSelected || !(view.trace || view.rating?.outcome)) && (
          <Remark source="Not scored">{rated.reason}</Remark>
        )}
      {hints.map(
        ({ kind, message, doubt }) =>
          (isSelected || view.moves || (doubt && !view.trace) || kind === "unchecked") && (
            <Remark source={doubt ? "Warning" : "Worth a look"}>{message}</Remark>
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
