import type { CSSProperties, VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { SolutionView } from "../../src/extension/webview-protocol";
import type { Trace } from "../../src/trace/types";
import { partsOfRun } from "../agents/overview";
import { citedIn } from "../ask/cited";
import { number } from "../shared/format";
import { LevelMark } from "../shared/levels";
import { AnswerText } from "../shared/rich-text";
import type { Labeller } from "../solution/labeller";
import { KIND_WORDS, type MapPart, stepRange } from "./kinds";
import { type Landmark, landmarksOf } from "./landmarks";
import { scaleOf } from "./scale";

/** Of the map's width: names and pins that stand closer would cover each other. */
const [NAME_ROOM, PIN_ROOM] = [0.09, 0.014];
const SCORE_BINS = 160;
const PINNED: Landmark["kind"][] = ["proved", "first-error", "mended"];

const share = (value: number): string => `${(value * 100).toFixed(3)}%`;

/** The whole of a trace in one band that stays in view. Everything on it leads to its step. */
export function TraceMap({ labeller, view }: { labeller: Labeller; view: SolutionView }): VNode {
  const scale = useMemo(
    () =>
      scaleOf(
        view.steps.map((step) => (view.moves ? 1 : step.length)),
        view.trace?.loops,
      ),
    [view.id],
  );
  const body = useMemo(
    () => <Lanes labeller={labeller} view={view} scale={scale} />,
    [view, labeller.isBlind],
  );
  const { cursor } = labeller;
  return (
    <nav class="map" aria-label={view.moves ? "Map of the trajectory" : "Map of the trace"}>
      {body}
      <span class="map-cursor" style={{ left: share((scale[cursor] + scale[cursor + 1]) / 2) }} />
    </nav>
  );
}

interface LaneProps {
  labeller: Labeller;
  view: SolutionView;
  scale: number[];
}

function Lanes(props: LaneProps): VNode {
  const { labeller, view, scale } = props;
  const { trace, moves } = view;
  const parts = moves ? partsOfRun(moves) : partsOf(trace!);
  const kinds = (Object.keys(KIND_WORDS) as MapPart["kind"][]).filter((kind) =>
    parts.some((each) => each.kind === kind),
  );
  const pins = labeller.isBlind
    ? []
    : spaced(
        landmarksOf(view).filter(({ kind }) => PINNED.includes(kind)),
        scale,
        PIN_ROOM,
        PINNED,
      );
  const cited = labeller.isBlind ? [] : spaced(citedIn(view), scale, PIN_ROOM);
  const hasScores =
    !labeller.isBlind && view.levels.some((level) => level !== "unscored" && level !== "proved");
  return (
    <>
      {trace && <Answers {...props} />}
      <div class={`map-sections${trace?.cut_off ? " cut-off" : ""}`}>
        {parts.map(({ kind, title, start, label }, at) => {
          const [from, to] = [start, parts[at + 1]?.start ?? view.steps.length];
          const name = `${KIND_WORDS[kind]}, ${to - from > 1 ? "steps" : "step"} ${stepRange(from, to)}: ${title.replace(/\\[()[\]]/g, "")}`;
          return (
            <button
              class={`kind-${kind}`}
              style={{ left: share(scale[from]), width: share(scale[to] - scale[from]) }}
              title={name}
              aria-label={label ? `${label}, ${name}` : name}
              tabIndex={-1}
              onClick={() => labeller.moveTo(from)}
            >
              {label && scale[to] - scale[from] > NAME_ROOM && <span>{label}</span>}
            </button>
          );
        })}
      </div>
      {hasScores && <Scores {...props} />}
      {pins.length > 0 && (
        <div class="map-pins">
          {pins.map(({ step, kind, words }) => (
            <button
              style={{ left: share((scale[step] + scale[step + 1]) / 2) }}
              title={`Step ${step + 1}. ${words}`}
              tabIndex={-1}
              onClick={() => labeller.moveTo(step)}
            >
              {kind === "mended" ? <MendedMark /> : <LevelMark level={kind as "proved" | "first-error"} />}
            </button>
          ))}
        </div>
      )}
      {cited.length > 0 && (
        <div class="map-pins">
          {cited.map(({ step, name, quote }) => (
            <button
              style={{ left: share((scale[step] + scale[step + 1]) / 2) }}
              title={`Step ${step + 1}. Quoted for ask.${name}: ${quote}`}
              aria-label={`Step ${step + 1} is quoted for ask.${name}`}
              tabIndex={-1}
              onClick={() => labeller.moveTo(step)}
            >
              <span class="cited-mark">❝</span>
            </button>
          ))}
        </div>
      )}
      <div class="row wrap muted map-legend">
        {kinds.map((kind) => (
          <span class={`kind-${kind}`}>{KIND_WORDS[kind]}</span>
        ))}
        {hasScores && <span class="doubt">Low score</span>}
      </div>
    </>
  );
}

function partsOf({ sections, loops }: Trace): MapPart[] {
  return sections.map((section) => {
    const turns = loops.find(({ start }) => start === section.start)?.turns;
    return { ...section, label: turns ? `× ${number(turns)}` : undefined };
  });
}

export function MendedMark(): VNode {
  return (
    <svg class="mark level-unscored" viewBox="0 0 16 16" role="img" aria-label="mended">
      <path class="line" d="M3.5 6.5h6a3.2 3.2 0 010 6.4H7M6 3.5l-3 3 3 3" />
    </svg>
  );
}

/** Those that have room, taking the kinds that come first in `order` before the others. */
function spaced<T extends { step: number; kind?: string }>(
  marks: T[],
  scale: number[],
  room: number,
  order: string[] = [],
): T[] {
  const kept: T[] = [];
  for (const mark of marks.toSorted((a, b) => order.indexOf(a.kind!) - order.indexOf(b.kind!)))
    if (kept.every(({ step }) => Math.abs(scale[step] - scale[mark.step]) >= room)) kept.push(mark);
  return kept;
}

function Answers({ labeller, view, scale }: LaneProps): VNode | null {
  const { answers, answer_first_at: first } = view.trace!;
  if (answers.length === 0) return null;
  const final = answers.findLast(({ step }) => step === first);
  const named = spaced([...(final ? [final] : []), ...answers], scale, NAME_ROOM);
  return (
    <div class="map-answers">
      {first !== null && <span class="after-answer" style={{ left: share(scale[first + 1]) }} />}
      {answers.map((candidate) => {
        const at = (scale[candidate.step] + scale[candidate.step + 1]) / 2;
        const place: CSSProperties = at > 1 - NAME_ROOM / 2 ? { right: share(1 - at) } : { left: share(at) };
        const name = `Step ${candidate.step + 1} proposes ${candidate.answer}`;
        return (
          <button
            class={`${candidate === final ? "final" : ""} ${"right" in place ? "leftwards" : ""}`}
            style={place}
            title={name}
            tabIndex={-1}
            onClick={() => labeller.moveTo(candidate.step)}
          >
            {named.includes(candidate) && <AnswerText answer={candidate.answer} />}
          </button>
        );
      })}
    </div>
  );
}

/** Where the model's scores are low: a bar is as high as the lowest score under it is low. */
function Scores({ labeller, view: { rating, levels }, scale }: LaneProps): VNode {
  const lowest = new Map<number, number>();
  for (const [step, { score }] of rating!.steps.entries()) {
    if (score === null || levels[step] === "unscored") continue;
    const last = Math.max(Math.floor(scale[step] * SCORE_BINS), Math.ceil(scale[step + 1] * SCORE_BINS) - 1);
    for (let bin = Math.floor(scale[step] * SCORE_BINS); bin <= last; bin++)
      if (!lowest.has(bin) || score < rating!.steps[lowest.get(bin)!].score!) lowest.set(bin, step);
  }
  function pick({ currentTarget, clientX }: MouseEvent & { currentTarget: Element }): void {
    const { left, width } = currentTarget.getBoundingClientRect();
    const at = (clientX - left) / width;
    labeller.moveTo(lowest.get(Math.floor(at * SCORE_BINS)) ?? scale.findLastIndex((start) => start <= at));
  }
  return (
    <svg
      class="map-scores"
      viewBox={`0 0 ${SCORE_BINS} 1`}
      preserveAspectRatio="none"
      role="img"
      aria-label="Where the model's scores are low"
      onClick={pick}
    >
      {[...lowest].map(([bin, step]) => (
        <rect
          class={`level-${levels[step]}`}
          x={bin}
          width={1}
          height={Math.max(0.07, 1 - rating!.steps[step].score!)}
        />
      ))}
    </svg>
  );
}
