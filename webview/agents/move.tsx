import type { VNode } from "preact";
import type { MoveView } from "../../src/extension/webview-protocol";
import { Fold } from "../shared/controls";
import type { Labeller } from "../solution/labeller";
import { StepText } from "../solution/step-text";
import { Call } from "./call";
import { withMarks } from "./code";
import { Result, sizeOf } from "./result";

/** Shorter thinking is shown unfolded. */
const SHORT_THINKING = 400;

interface Props {
  labeller: Labeller;
  step: number;
  move: MoveView;
}

/** What an agent thought, said and called in one step, each call with its result. */
export function MoveBody({ labeller, step, move: { thinking, said, calls, evidence } }: Props): VNode {
  const { search } = labeller;
  const hit = search?.hits[search.at];
  const marked = hit?.step === step && hit.evidence === undefined ? search!.text : undefined;
  const holds = (text: string): boolean =>
    marked !== undefined && text.toLowerCase().includes(marked.toLowerCase());
  const prose = (text: string): VNode =>
    holds(text) ? <p class="plain">{withMarks(text, marked!)}</p> : <StepText text={text} />;
  return (
    <>
      {thinking && (
        <div class="muted thinking">
          <Fold
            title={`Thinking, ${sizeOf(thinking.length)}`}
            open={thinking.length < SHORT_THINKING || holds(thinking)}
          >
            {prose(thinking)}
          </Fold>
        </div>
      )}
      {said.trim() && prose(said)}
      {calls.map((call, number) => (
        <div class="exchange">
          <Call call={call} marked={marked} />
          {evidence.map(
            (each, at) => each.call === number && <Result {...{ labeller, step, at }} evidence={each} />,
          )}
        </div>
      ))}
    </>
  );
}

/** What the user or the system said after a step. It stands between the steps, since it is never rated. */
export function Aftermath({ labeller, step, move }: Props): VNode | null {
  const heard = [...move.evidence.entries()].filter(([, { call }]) => call === undefined);
  if (heard.length === 0) return null;
  return (
    <div role="listitem" class="aftermath">
      {heard.map(([at, evidence]) =>
        evidence.source === "user" && evidence.start.length === evidence.size ? (
          <p class="plain user-turn">
            <span class="source">User</span>{" "}
            {labeller.search ? withMarks(evidence.start, labeller.search.text) : evidence.start}
          </p>
        ) : (
          <Result {...{ labeller, step, at, evidence }} />
        ),
      )}
    </div>
  );
}
