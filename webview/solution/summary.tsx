import type { VNode } from "preact";
import type { SolutionView } from "../../src/extension/webview-protocol";
import type { Rating } from "../../src/scoring/types";
import { RunStory } from "../agents/overview";
import { Notice } from "../shared/controls";
import { plural, score } from "../shared/format";
import { runCommand } from "../shared/host";
import { LevelMark } from "../shared/levels";
import { AnswerText, Excerpt } from "../shared/rich-text";
import { Badge, Button, Spinner } from "../shared/toolkit";
import { hasMishap, Mishap, Story } from "../trace/story";
import type { Labeller } from "./labeller";

/** The verdict on the whole solution, and whose it is. */
export function Summary({
  labeller,
  view,
  isStale,
}: {
  labeller: Labeller;
  view: SolutionView;
  isStale: boolean;
}): VNode {
  const { rating, ratingError, levels } = view;
  if (ratingError && !isStale) {
    return (
      <Notice kind="error">
        <p>{ratingError}</p>
        <div class="row wrap">
          <Button onClick={() => labeller.act({ type: "rate" })}>Try again</Button>
          <Button onClick={() => runCommand("chooseModel")}>Choose a model</Button>
        </div>
      </Notice>
    );
  }
  const step = labeller.suggestion?.step ?? null;
  const unscored = levels.filter((level) => level === "unscored").length;
  return (
    <div class="summary">
      <div class="row wrap">
        {hasMishap(view) && !isStale ? (
          <Mishap labeller={labeller} view={view} />
        ) : !rating || isStale ? (
          <h2 class="row muted">
            <Spinner label="Rating" /> Rating the steps
          </h2>
        ) : step !== null ? (
          <h2 class="row">
            <LevelMark level={levels[step]} />
            <button class="link" title="Go to that step (R)" onClick={() => labeller.moveTo(step)}>
              {levels[step] !== "proved" && step !== rating.firstError && "The answer is wrong. "}
              Step {step + 1} {levels[step] === "proved" ? "is proved wrong" : "is the likely first error"}
            </button>
          </h2>
        ) : (
          <h2 class="row">
            <LevelMark level={unscored > 0 ? "unscored" : "calm"} />
            {rating.lowConfidence
              ? rating.answerCorrect === null
                ? "No step is proved wrong"
                : `${rating.answerCorrect ? "Right" : "Wrong"} answer, and no step is proved wrong`
              : rating.outcome && rating.score !== null
                ? `The whole response scores ${score(rating.score)}`
                : unscored > 0
                  ? `${plural(unscored, "step")} not rated`
                  : rating.answerCorrect
                    ? "Right answer, and no likely error"
                    : "No likely error"}
          </h2>
        )}
        <span class="spacer" />
        {view.awaitsJudge && (
          <Button
            primary
            title="The judge rates only when you ask"
            onClick={() => labeller.act({ type: "rate" })}
          >
            Rate with the judge
          </Button>
        )}
        <Button
          title="Give the reasons behind each step's rating"
          onClick={() => labeller.act({ type: "explain" })}
        >
          Explain
        </Button>
      </div>
      {step !== null && !view.isEditable && !hasMishap(view) && <ErrorPreview view={view} step={step} />}
      {view.moves && <RunStory labeller={labeller} view={view} />}
      {view.trace && !isStale && <Story labeller={labeller} view={view} />}
      <div class="row wrap muted facts">
        {rating && !isStale && <Facts rating={rating} goldAnswer={view.goldAnswer} />}
      </div>
    </div>
  );
}

/** The step may be far below, and the cursor does not go there by itself. */
function ErrorPreview({ view, step }: { view: SolutionView; step: number }): VNode {
  const finding = view.checks?.[step].findings.find(({ corrected_at }) => corrected_at == null);
  return (
    <div class="row error-preview">
      {finding ? (
        <span class="excerpt">{finding.message}</span>
      ) : (
        <Excerpt text={view.steps[step].slice(0, 300)} />
      )}
    </div>
  );
}

function Facts({ rating, goldAnswer }: { rating: Rating; goldAnswer?: string }): VNode {
  const { model, triage, reducer, threshold, answer, answerCorrect } = rating;
  const areVerdicts = rating.steps.every((step) => step.score === null || step.verdict);
  const windowed = rating.steps.findIndex((step) => "windowed" in step);
  return (
    <>
      {!(rating.lowConfidence && triage) && (
        <Badge
          title={
            triage
              ? "A small model. Its scores say where to look first; only exact checks prove anything."
              : "Scores and verdicts are opinions, not proofs."
          }
        >
          {model}
          {triage && " · rough estimate"}
        </Badge>
      )}
      {areVerdicts && rating.score !== null && (
        <span>
          {rating.outcome
            ? `outcome score ${score(rating.score)} (no step scores)`
            : "a judge's verdicts, without probabilities"}
        </span>
      )}
      {!areVerdicts && !rating.lowConfidence && rating.score !== null && (
        <>
          <span>
            {reducer} score {score(rating.score)}
          </span>
          <span>threshold {score(threshold)}</span>
        </>
      )}
      {windowed >= 0 && (
        <span title="The trace is longer than the model's context. From there on, the model read the problem and the latest steps.">
          windowed from step {windowed + 1}
        </span>
      )}
      {rating.note && <span>{rating.note}</span>}
      {answer !== null && (
        <span>
          answer <AnswerText answer={answer} />
          {answerCorrect !== null && (answerCorrect ? " (right)" : " (wrong)")}
        </span>
      )}
      {goldAnswer && !answerCorrect && (
        <span>
          gold <AnswerText answer={goldAnswer} />
        </span>
      )}
      {rating.lowConfidence && <span>{rating.lowConfidence}</span>}
    </>
  );
}
