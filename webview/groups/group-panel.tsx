import type { VNode } from "preact";
import type { SampleCard, SamplePlace } from "../../src/engine/groups/types";
import { number, plural, score } from "../shared/format";
import { LevelMark, levelWords } from "../shared/levels";
import { AnswerText } from "../shared/rich-text";
import { Button } from "../shared/toolkit";
import { type GroupState, isSame } from "./group-state";

interface Props {
  group: GroupState;
  isBlind: boolean;
  onOpen(place: SamplePlace): void;
}

/** More samples than this get smaller cards, so that all stay in sight. */
const MANY = 12;

/** Samples are numbered in the file's order. */
export function sampleNumber({ cards }: GroupState, { row, attempt }: SamplePlace): number {
  return 1 + cards.filter((card) => card.row < row || (card.row === row && card.attempt < attempt)).length;
}

export const lengthOf = ({ characters }: SampleCard): string =>
  characters < 1000 ? String(characters) : `${(characters / 1000).toFixed(characters < 10_000 ? 1 : 0)}k`;

export const rewardOf = ({ reward }: SampleCard): string =>
  String(Number(reward!.toFixed(2))).replace("-", "−");

/** What is most worth knowing of a sample, in a few words. */
export function verdictOf({ hasLoop, isCutOff, firstError, level, score: value }: SampleCard): string {
  if (hasLoop || isCutOff) return [hasLoop && "loops", isCutOff && "cut off"].filter(Boolean).join(", ");
  return firstError >= 0
    ? `step ${firstError + 1} ${levelWords(level)}`
    : value === null
      ? "not rated"
      : `score ${score(value)}`;
}

/** All the samples of one problem at once, by their answers. */
export function GroupPanel({ group, isBlind, onOpen }: Props): VNode {
  const { parties, step, more } = group.view!;
  const { cards } = group;
  const right = cards.filter((card) => card.right).length;
  const isKnown = (some: SampleCard[]): boolean => !isBlind && some.every((card) => card.right !== null);
  const isGraded = isKnown(cards);
  const rewards = new Set(cards.map(({ reward }) => reward));
  const longest = Math.max(...cards.map(({ characters }) => characters));
  return (
    <section class="group" aria-label="The samples of this problem">
      <div class="row wrap">
        <h2>
          {isGraded && `${right} of `}
          {plural(cards.length, "sample")}
          {isGraded && " right"}
          {step !== null && ` at step ${step}`}
        </h2>
        {more > 0 && <span class="muted">and {number(more)} more</span>}
        {!isBlind && rewards.size === 1 && !rewards.has(null) && (
          <span class="chip">all get reward {rewardOf(cards[0])}</span>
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
      <div class={`parties${cards.length > MANY ? " dense" : ""}`}>
        {parties.map((party) => (
          <div class="party">
            {cards.some(({ answer }) => answer !== null) && (
              <div
                class={`row party-answer${isKnown(party) ? (party[0].right ? " level-calm" : " level-proved") : ""}`}
              >
                <strong class="excerpt coloured">
                  {party[0].answer === null ? "no answer" : <AnswerText answer={party[0].answer} />}
                </strong>
                <span class="muted">
                  {isKnown(party) && (party[0].right ? "✓" : "✗")}
                  {party.length > 1 && ` ×${party.length}`}
                </span>
              </div>
            )}
            <div class="samples">
              {party.map((card) => (
                <Card {...{ group, isBlind, onOpen, card, longest }} />
              ))}
            </div>
          </div>
        ))}
      </div>
    </section>
  );
}

function Card({
  group,
  isBlind,
  onOpen,
  card,
  longest,
}: Props & { card: SampleCard; longest: number }): VNode {
  const wins = group.view!.verdicts.filter(
    ({ a, b, verdict }) => verdict !== "tie" && isSame(verdict === "A" ? a : b, card),
  ).length;
  const facts = [
    `Sample ${sampleNumber(group, card)}: ${plural(card.steps, "step")}, ${plural(card.characters, "character")}`,
    !isBlind && card.reward !== null && `reward ${rewardOf(card)}`,
    !isBlind && verdictOf(card),
    wins > 0 && `labelled better ${plural(wins, "time")}`,
  ]
    .filter(Boolean)
    .join(", ");
  const level = (card.hasLoop || card.isCutOff) && card.firstError < 0 ? "doubtful" : card.level;
  const side = group.other && (isSame(card, group.open) ? "A" : isSame(card, group.other) && "B");
  return (
    <button
      class={`row sample${side ? " compared" : ""}`}
      title={facts}
      aria-current={isSame(card, group.open) || undefined}
      onClick={({ shiftKey }) => (shiftKey || group.other ? group.compareWith(card) : onOpen(card))}
    >
      <span class="unseen">{facts}</span>
      <span class="muted sample-number">{side || sampleNumber(group, card)}</span>
      <span class="sample-strip">
        <span
          style={{ width: `${Math.max(25, (100 * card.characters) / longest)}%` }}
          class={card.isCutOff ? "cut-off" : undefined}
        >
          {card.strip.map((cell) => (
            <span
              class={"kind" in cell ? `kind-${cell.kind}` : `level-${isBlind ? "unscored" : cell.level}`}
              style={{ flexGrow: cell.share * 100 }}
            />
          ))}
        </span>
      </span>
      <span class="muted sample-length">{lengthOf(card)}</span>
      {!isBlind && card.reward !== null && <span class="chip">{rewardOf(card)}</span>}
      {!isBlind && level === "unscored" && card.score !== null && (
        <span class="score">{score(card.score)}</span>
      )}
      {wins > 0 && <span class="coloured level-calm">★</span>}
      {!isBlind && level !== "unscored" && <LevelMark level={level} />}
    </button>
  );
}
