import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { SampleCard, SamplePlace } from "../../src/engine/groups/types";
import { number, plural, score } from "../shared/format";
import { recall, remember } from "../shared/host";
import { AnswerText } from "../shared/rich-text";
import { Button } from "../shared/toolkit";
import { type GroupState, isSame } from "./group-state";

interface Props {
  group: GroupState;
  isBlind: boolean;
  onOpen(place: SamplePlace): void;
}

/** More samples than this leave out their length, so that all stay in sight. */
const MANY = 12;
/** In such a window the samples start folded and leave their room to the steps. */
const LOW_WINDOW = matchMedia("(height < 640px)");

/** Samples are numbered in the file's order. */
export function sampleNumber({ cards }: GroupState, { row, attempt }: SamplePlace): number {
  return 1 + cards.filter((card) => card.row < row || (card.row === row && card.attempt < attempt)).length;
}

export const lengthOf = ({ characters }: SampleCard): string =>
  characters < 1000 ? String(characters) : `${(characters / 1000).toFixed(characters < 10_000 ? 1 : 0)}k`;

export const rewardOf = ({ reward }: SampleCard): string =>
  String(Number(reward!.toFixed(2))).replace("-", "−");

/** What is most worth knowing of a sample, in a few words; empty if nothing is known. */
export function verdictOf({
  hasLoop,
  isTruncated,
  characters,
  firstError,
  score: value,
}: SampleCard): string {
  if (characters === 0) return "empty";
  if (hasLoop || isTruncated)
    return [hasLoop && "loops", isTruncated && "truncated"].filter(Boolean).join(", ");
  if (firstError >= 0) return `error at step ${firstError + 1}`;
  return value === null ? "" : `score ${score(value)}`;
}

/** All the samples of one problem at once, by their answers. */
export function GroupPanel({ group, isBlind, onOpen }: Props): VNode {
  const { byAnswer, step, more } = group.view!;
  const { cards } = group;
  const [chosen, setFolded] = useState(recall<boolean | null>("foldsGroup", null));
  const [isLow, setLow] = useState(LOW_WINDOW.matches);
  useEffect(() => void (LOW_WINDOW.onchange = ({ matches }) => setLow(matches)), []);
  const isFolded = chosen ?? isLow;
  const list = useRef<HTMLDivElement>(null);
  useEffect(
    () => list.current?.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" }),
    [group.open],
  );
  const count = (wanted: boolean | null): number => cards.filter(({ correct }) => correct === wanted).length;
  const isGraded = !isBlind && count(null) < cards.length;
  const rewards = new Set(cards.map(({ reward }) => reward));
  function toggle(): void {
    remember("foldsGroup", !isFolded);
    setFolded(!isFolded);
  }
  const shared = {
    group,
    isBlind,
    onOpen,
    longest: Math.max(1, ...cards.map(({ characters }) => characters)),
    showsReward: !isBlind && rewards.size > 1,
    showsLength: cards.length <= MANY,
  };
  return (
    <section class="group" aria-label="The samples of this problem">
      <div class="row">
        <h2 class="row">
          <button class="fold excerpt" aria-expanded={!isFolded} onClick={toggle}>
            {isGraded && `${count(true)} of `}
            {plural(cards.length, "sample")}
            {isGraded && " correct"}
            {isGraded && count(null) > 0 && `, ${count(null)} unknown`}
            {step !== null && ` at training step ${step}`}
          </button>
        </h2>
        {more > 0 && <span class="muted">and {number(more)} more</span>}
        {!isBlind && rewards.size === 1 && !rewards.has(null) && (
          <span class="chip when-wide">all get reward {rewardOf(cards[0])}</span>
        )}
        <span class="spacer" />
        <Button
          quiet
          title="Or hold Shift and click a sample"
          onClick={() => group.shortcuts.find(({ keys }) => keys[0] === "d")!.run()}
        >
          {group.other ? "Back to the steps" : "Side by side"}
        </Button>
      </div>
      {!isFolded && (
        <div class="answers" ref={list}>
          {byAnswer.map((alike) => (
            <div class="same-answer">
              {cards.some(({ answer }) => answer !== null) && <Answer cards={alike} isBlind={isBlind} />}
              <div class="samples">
                {alike.map((card) => (
                  <Card {...shared} card={card} />
                ))}
              </div>
            </div>
          ))}
        </div>
      )}
    </section>
  );
}

function Answer({ cards, isBlind }: { cards: SampleCard[]; isBlind: boolean }): VNode {
  const [{ answer, correct }] = cards;
  const isKnown = !isBlind && correct !== null && cards.every((card) => card.correct === correct);
  return (
    <div
      class={`row group-answer${isKnown ? (correct ? " level-calm" : " level-proved") : ""}`}
      title={`The final answer of ${plural(cards.length, "sample")}${isKnown ? `: ${correct ? "correct" : "incorrect"}` : ""}`}
    >
      {isKnown && <span class="coloured">{correct ? "✓" : "✗"}</span>}
      <strong class="excerpt coloured">
        {answer === null ? "no answer" : <AnswerText answer={answer} />}
      </strong>
      {cards.length > 1 && <span class="muted">×{cards.length}</span>}
    </div>
  );
}

interface CardProps extends Props {
  card: SampleCard;
  longest: number;
  showsReward: boolean;
  showsLength: boolean;
}

/** Every figure stands with its name. The line below is as long as the sample, and coloured like its steps. */
function Card({ group, isBlind, onOpen, card, longest, showsReward, showsLength }: CardProps): VNode {
  const wins = group.view!.verdicts.filter(
    ({ a, b, verdict }) => verdict !== "tie" && isSame(verdict === "A" ? a : b, card),
  ).length;
  const verdict = isBlind ? "" : verdictOf(card);
  const facts = [
    `Sample ${sampleNumber(group, card)}: ${plural(card.steps, "step")}, ${plural(card.characters, "character")}`,
    !isBlind && card.reward !== null && `reward ${rewardOf(card)}`,
    verdict,
    wins > 0 && `labelled better ${plural(wins, "time")}`,
  ]
    .filter(Boolean)
    .join(", ");
  const level = card.hasLoop || card.isTruncated || card.characters === 0 ? "doubtful" : card.level;
  const side = group.other && (isSame(card, group.open) ? "A" : isSame(card, group.other) && "B");
  return (
    <button
      class={`row sample${side ? " compared" : ""}`}
      title={facts}
      aria-current={isSame(card, group.open) || undefined}
      onClick={({ shiftKey }) => (shiftKey || group.other ? group.compareWith(card) : onOpen(card))}
    >
      <span class="unseen">{facts}</span>
      <strong>{side || `#${sampleNumber(group, card)}`}</strong>
      {showsReward && card.reward !== null && <span>reward {rewardOf(card)}</span>}
      {verdict && <span class={verdict.startsWith("score") ? "" : `coloured level-${level}`}>{verdict}</span>}
      {showsLength && <span class="muted sample-length">{lengthOf(card)} chars</span>}
      {wins > 0 && <span class="coloured level-calm">★ better</span>}
      <span class="sample-strip" style={{ width: `${Math.max(10, (100 * card.characters) / longest)}%` }}>
        {card.strip.map((cell) => (
          <span
            class={"kind" in cell ? `kind-${cell.kind}` : `level-${isBlind ? "unscored" : cell.level}`}
            style={{ flexGrow: cell.share * 100 }}
          />
        ))}
      </span>
    </button>
  );
}
