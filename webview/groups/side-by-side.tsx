import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { SampleCard } from "../../src/engine/groups/types";
import type { SolutionView } from "../../src/extension/webview-protocol";
import { plural } from "../shared/format";
import { LevelMark, levelWords } from "../shared/levels";
import { AnswerText } from "../shared/rich-text";
import { Button, Spinner } from "../shared/toolkit";
import { Problem } from "../solution/problem";
import { StepText } from "../solution/step-text";
import { align, type Stretch } from "./align";
import { lengthOf, rewardOf, sampleNumber, verdictOf } from "./group-panel";
import { type GroupState, isSame } from "./group-state";

/** Of a run that only one side has, and of the runs themselves, this many are drawn before "more". */
const [STEPS_AT_ONCE, STRETCHES_AT_ONCE] = [3, 40];

/** Two samples of one problem, lined up where they agree. */
export function SideBySide({
  group,
  view,
  isBlind,
}: {
  group: GroupState;
  view: SolutionView;
  isBlind: boolean;
}): VNode {
  const { steps, verdict } = group;
  const stretches = useMemo(() => (steps ? align(...steps) : []), [steps]);
  const [shown, setShown] = useState(STRETCHES_AT_ONCE);
  const cards = [group.open, group.other].map((place) => group.cards.find((card) => isSame(card, place))!);
  const parting = stretches.find(({ kind }) => kind === "differs");
  return (
    <>
      <div class="sides sides-head">
        {cards.map((card, at) => (
          <div class="row wrap">
            <Button pressed={verdict === "AB"[at]} onClick={() => group.prefer(at ? "B" : "A")}>
              {"AB"[at]} is better
            </Button>
            <strong>
              Sample {sampleNumber(group, card)}:{" "}
              {card.answer === null ? "no answer" : <AnswerText answer={card.answer} />}
              {!isBlind && card.correct !== null && (card.correct ? " (correct)" : " (incorrect)")}
            </strong>
            <span class="muted">
              {[
                `${lengthOf(card)} characters`,
                !isBlind && card.reward !== null && `reward ${rewardOf(card)}`,
                !isBlind && verdictOf(card),
              ]
                .filter(Boolean)
                .join(" · ")}
            </span>
            {verdict === "tie" && <span class="chip">tie</span>}
          </div>
        ))}
      </div>
      <div class="scroller solution" tabIndex={0}>
        <Problem view={view} />
        {!steps && <Spinner label="Reading" />}
        {stretches.slice(0, shown).map((stretch, at) => (
          <div
            key={`${group.other!.row} ${group.other!.attempt} ${at}`}
            class={`sides stretch ${stretch.kind}`}
          >
            {stretch === parting && <div class="source parting">The first step with another result</div>}
            {(["a", "b"] as const).map((side, at) => (
              <Side own={stretch[side]} steps={steps![at]} card={isBlind ? undefined : cards[at]} />
            ))}
          </div>
        ))}
        {stretches.length > shown && (
          <Button onClick={() => setShown(shown + STRETCHES_AT_ONCE)}>Show more</Button>
        )}
      </div>
    </>
  );
}

function Side({ own, steps, card }: { own: Stretch["a"]; steps: string[]; card?: SampleCard }): VNode {
  const [shown, setShown] = useState(STEPS_AT_ONCE);
  const isError = (step: number): boolean => step === card?.firstError;
  const drawn = own.filter((step, at) => at < shown || isError(step) || step === steps.length - 1);
  return (
    <div>
      {drawn.map((step) => (
        <div class={`side-step${isError(step) ? ` level-${card!.level}` : ""}`}>
          <span class="step-number">{step + 1}</span>
          <div>
            {isError(step) && (
              <strong class="row coloured">
                <LevelMark level={card!.level} /> {levelWords(card!.level)}
              </strong>
            )}
            <StepText text={steps[step]} />
          </div>
        </div>
      ))}
      {own.length > drawn.length && (
        <Button quiet onClick={() => setShown(shown * 5)}>
          {plural(own.length - drawn.length, "more step")}
        </Button>
      )}
    </div>
  );
}
