import { Component, type VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Aftermath } from "../agents/move";
import { drawWhenNear, whenFar } from "./draw-queue";
import { Step, type StepProps, TYPESET_AT_ONCE } from "./step";

/** Steps are drawn this many at a time, as they come near the screen: a trace may have thousands. */
const DRAWN_AT_ONCE = 4;
/** For the room that a step takes until it is drawn. */
const [LINE_HEIGHT, LINE_CHARACTERS] = [26, 100];

export interface StepListProps extends Omit<StepProps, "step" | "isSelected"> {
  from: number;
  to: number;
}

export function StepList(props: StepListProps): VNode | null {
  const { from, to } = props;
  if (to <= from) return null;
  const starts = Array.from(
    { length: Math.ceil((to - from) / DRAWN_AT_ONCE) },
    (_, at) => from + at * DRAWN_AT_ONCE,
  );
  return (
    <div class={`steps${props.view.trace ? " compact" : ""}`} role="list" aria-label="Steps">
      {starts.map((start) => (
        <Batch key={start} {...props} from={start} to={Math.min(to, start + DRAWN_AT_ONCE)} />
      ))}
    </div>
  );
}

function Batch({ from, to, ...props }: StepListProps): VNode {
  const { labeller, view } = props;
  const holder = useRef<HTMLDivElement>(null);
  const [state, setState] = useState<{ isDrawn: boolean; lastHeight?: number }>({ isDrawn: false });
  const holds = (step: number): boolean => step >= from && step < to;
  const isNeeded =
    holds(labeller.cursor) || holds(view.firstMarked) || (!view.trace && from < TYPESET_AT_ONCE);
  // It stays drawn when the cursor leaves it.
  const isDrawn = (state.isDrawn ||= isNeeded);
  useLayoutEffect(() => {
    if (!isDrawn) return drawWhenNear(holder.current!, () => setState({ isDrawn: true }));
    // A run's steps keep what the reader has unfolded in them.
    if (isNeeded || !view.trace) return;
    return whenFar(holder.current!, (lastHeight) => setState({ isDrawn: false, lastHeight }));
  }, [isDrawn, isNeeded]);

  const steps = view.steps.slice(from, to);
  if (!isDrawn) {
    const lines = steps.reduce(
      (total, text) => total + Math.min(20, Math.ceil(text.length / LINE_CHARACTERS)),
      0,
    );
    const height = state.lastHeight ?? lines * LINE_HEIGHT;
    return <div ref={holder} role="listitem" style={{ height: `${height}px` }} />;
  }
  return (
    <div ref={holder}>
      {steps.map((_, at) => (
        <SettledStep key={from + at} {...props} step={from + at} isSelected={from + at === labeller.cursor} />
      ))}
    </div>
  );
}

/** Moving the cursor redraws two steps, not all of them. */
class SettledStep extends Component<StepProps> {
  override shouldComponentUpdate({ view, isSelected, isBare }: StepProps): boolean {
    return view !== this.props.view || isSelected || this.props.isSelected || isBare !== this.props.isBare;
  }

  render(): VNode {
    const { labeller, view, step } = this.props;
    return (
      <>
        <Step {...this.props} />
        {view.moves && <Aftermath labeller={labeller} step={step} move={view.moves[step]} />}
      </>
    );
  }
}
