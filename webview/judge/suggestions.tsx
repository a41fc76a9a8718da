import type { VNode } from "preact";
import type { SolutionView } from "../../src/extension/webview-protocol";
import { Bar, Notice, Remark } from "../shared/controls";
import { score } from "../shared/format";
import { RichText } from "../shared/rich-text";
import { Button, Spinner } from "../shared/toolkit";
import type { Labeller } from "../solution/labeller";
import { UseStepButton } from "./step-verdict";

/** Other ways to take a step, sampled by the generator and ranked by the model that rates. */
export function Suggestions({ labeller, view }: { labeller: Labeller; view: SolutionView }): VNode {
  const { running, result, error, step } = view.suggestions!;
  if (running) {
    return (
      <div class="remark row">
        <Spinner label="Sampling" /> Sampling better steps
        <Button quiet onClick={() => labeller.act({ type: "stop" })}>
          Stop
        </Button>
      </div>
    );
  }
  if (!result) return <Notice kind="warning">{error}</Notice>;
  return (
    <Remark source={`Written by ${result.generator}, ranked by ${result.model}`}>
      {result.suggestions.length === 0 && <p>Every sample repeated this step.</p>}
      {result.suggestions.map(({ text, score: value, findings }) => (
        <div class="candidate">
          <RichText text={text} />
          {findings.map((message) => (
            <Remark source="Exact check" kind="finding">
              {message}
            </Remark>
          ))}
          <div class="row">
            <UseStepButton labeller={labeller} view={view} step={step} text={text} />
            <span class="spacer" />
            {value !== null && <Bar share={value} />}
            <span class="score">{score(value)}</span>
          </div>
        </div>
      ))}
    </Remark>
  );
}
