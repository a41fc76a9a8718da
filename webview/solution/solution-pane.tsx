import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { SolutionView } from "../../src/extension/webview-protocol";
import { SearchBox } from "../agents/search";
import { AnswerBody } from "../ask/answer";
import { JudgeSection } from "../judge/judge-section";
import { LabelsToReview } from "../judge/review";
import { Notice } from "../shared/controls";
import { TraceMap } from "../trace/map";
import { Sections } from "../trace/sections";
import type { Labeller } from "./labeller";
import { Problem } from "./problem";
import { StepList } from "./step-list";
import { Summary } from "./summary";

interface Props {
  labeller: Labeller;
  view: SolutionView;
  isStale?: boolean;
  /** Shown between the problem and the steps. */
  children?: ComponentChildren;
}

/** A problem and its steps, with everything known about them. Both the panel and the dataset view show it. */
export function SolutionPane({ labeller, view, isStale = false, children }: Props): VNode {
  const scroller = useRef<HTMLDivElement>(null);
  const { cursor, isBlind, labelsGiven } = labeller;
  const shown = { labeller, view, isBare: isBlind || isStale };
  const lastCursor = useRef(0);
  const lastLabel = useRef(labelsGiven);
  const revealedAt = useRef<number>();
  const selected = (): HTMLElement | null => scroller.current!.querySelector(".step[aria-current]");
  function reveal(block: ScrollLogicalPosition): void {
    const isTall = (selected()?.offsetHeight ?? 0) > scroller.current!.clientHeight;
    selected()?.scrollIntoView({ block: isTall ? "start" : block });
    revealedAt.current = scroller.current!.scrollTop;
  }
  useLayoutEffect(() => {
    const isJump = Math.abs(cursor - lastCursor.current) > 1 && (view.trace ?? view.moves);
    // The problem is read first, even where that leaves the first step below the fold.
    if (cursor !== lastCursor.current || labelsGiven !== lastLabel.current)
      reveal(isJump ? "center" : "nearest");
    if (document.hasFocus() && !labeller.draft && document.activeElement?.closest(".step, .map"))
      selected()?.focus({ preventScroll: true });
    [lastCursor.current, lastLabel.current] = [cursor, labelsGiven];
  }, [cursor, labelsGiven]);
  // A row's other samples arrive later and take room. The step stays in sight, unless the user has scrolled away.
  useLayoutEffect(() => {
    const resizes = new ResizeObserver(
      () => scroller.current?.scrollTop === revealedAt.current && reveal("nearest"),
    );
    resizes.observe(scroller.current!);
    return () => resizes.disconnect();
  }, []);

  return (
    <>
      {!isBlind && <Summary labeller={labeller} view={view} isStale={isStale} />}
      {(view.trace || view.moves) && (
        <div class="map-holder">
          <TraceMap labeller={labeller} view={view} />
          {view.moves && <SearchBox labeller={labeller} />}
        </div>
      )}
      {!isBlind && !isStale && <LabelsToReview labeller={labeller} view={view} />}
      {view.labelError && <Notice kind="error">{view.labelError}</Notice>}
      <div class={`scroller solution${isStale ? " stale" : ""}`} ref={scroller}>
        <Problem view={view} />
        {children}
        {!shown.isBare &&
          view.answers?.map((answer) => (
            <div class="card">
              <span class="muted">
                ask.{answer.name}, by {answer.judge}
              </span>
              <AnswerBody answer={answer} onStep={(step) => labeller.moveTo(step)} />
            </div>
          ))}
        {view.explanation && !isBlind && !isStale && <JudgeSection labeller={labeller} view={view} />}
        {view.trace ? <Sections {...shown} /> : <StepList {...shown} from={0} to={view.steps.length} />}
        {view.steps.length === 0 && (
          <Notice>
            {view.isEditable
              ? "There are no steps yet. Write them below the problem, or change the setting misstep.splitBy."
              : "The reply is empty."}
          </Notice>
        )}
      </div>
    </>
  );
}
