import { Component, type ComponentChildren, type VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { SolutionView } from "../../src/extension/webview-protocol";
import { JudgeSection } from "../judge/judge-section";
import { Notice } from "../shared/controls";
import type { Labeller } from "./labeller";
import { Problem } from "./problem";
import { Step, type StepProps } from "./step";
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
  const { cursor, isBlind } = labeller;
  const isFirstRender = useRef(true);
  useLayoutEffect(() => {
    const selected = scroller.current!.querySelector<HTMLElement>(".step[aria-current]");
    // The problem is read first, even where that leaves the first step below the fold.
    if (!isFirstRender.current || cursor > 0) selected?.scrollIntoView({ block: "nearest" });
    if (document.hasFocus() && document.activeElement?.closest(".step"))
      selected?.focus({ preventScroll: true });
    isFirstRender.current = false;
  }, [cursor]);

  return (
    <>
      {!isBlind && <Summary labeller={labeller} view={view} isStale={isStale} />}
      {view.labelError && <Notice kind="error">{view.labelError}</Notice>}
      <div class={`scroller solution${isStale ? " stale" : ""}`} ref={scroller}>
        <Problem view={view} />
        {children}
        {view.explanation && !isBlind && !isStale && <JudgeSection labeller={labeller} view={view} />}
        <ol class="steps" aria-label="Steps">
          {view.steps.map((_, step) => (
            <SettledStep
              key={step}
              labeller={labeller}
              view={view}
              step={step}
              isSelected={step === cursor}
              isBare={isBlind || isStale}
            />
          ))}
        </ol>
        {view.steps.length === 0 && (
          <Notice>
            There are no steps yet. Write them below the problem, or change the setting misstep.splitBy.
          </Notice>
        )}
      </div>
    </>
  );
}

/** Moving the cursor redraws two steps, not all of them. */
class SettledStep extends Component<StepProps> {
  override shouldComponentUpdate({ view, isSelected, isBare }: StepProps): boolean {
    return view !== this.props.view || isSelected || this.props.isSelected || isBare !== this.props.isBare;
  }

  render(): VNode {
    return <Step {...this.props} />;
  }
}
