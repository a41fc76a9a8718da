import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { AnswerValue, Block } from "../../src/ask/types";
import type { Draw } from "../../src/engine/ask/types";
import type { Estimate } from "../../src/estimate/types";
import { Fold, Notice } from "../shared/controls";
import { request } from "../shared/host";
import { RichText } from "../shared/rich-text";
import { Button } from "../shared/toolkit";
import { answerWord } from "./answer";
import { EstimateCard } from "./estimate-card";

const SPEAKERS: Record<Block["kind"], string> = {
  system: "System",
  tools: "Tools on offer",
  user: "User",
  assistant: "Earlier reply",
  thinking: "Thinking",
  response: "Response",
  tool_call: "Tool call",
  tool_result: "Tool result",
};

function keyFor(value: AnswerValue, at: number, { allowed }: Draw): string | undefined {
  if (typeof value === "boolean") return value ? "y" : "n";
  return allowed.every((each) => /^\d$/.test(String(each)))
    ? String(value)
    : "1234567890abcdefghijklmnopqr"[at];
}

/** A person answers the drawn samples without seeing the judge's answers, and then sees the estimate. */
export function Verify({ column, where }: { column: string; where?: string }): VNode | null {
  const [draw, setDraw] = useState<Draw>();
  const [estimates, setEstimates] = useState<Estimate[]>();
  const [failure, setFailure] = useState<string>();
  const [, redraw] = useState(0);
  // Keys may come faster than the page is drawn.
  const at = useRef(0);
  const saved = useRef<Promise<unknown>>(Promise.resolve());
  const scroller = useRef<HTMLDivElement>(null);
  const fail = ({ message }: Error): void => setFailure(message);
  const moveTo = (place: number): void => redraw((at.current = place));

  async function drawMore(): Promise<void> {
    const drawn = await request<Draw>({ type: "draw", column, where });
    moveTo(0);
    setDraw(drawn);
    setEstimates(undefined);
    if (drawn.next.length === 0) await finish();
  }
  async function finish(): Promise<void> {
    await saved.current;
    setEstimates(await request<Estimate[]>({ type: "estimate", column, where }));
  }
  /** Without a value, it takes back the last answer. */
  function answer(value?: AnswerValue | null): void {
    const place = value === undefined ? at.current - 1 : at.current;
    const sample = draw?.next[place];
    if (!sample) return;
    const entry = {
      kind: "answer",
      column: draw.column,
      question: draw.question,
      sample: sample.key,
      value,
      place: `row ${sample.row + 1}`,
    } as const;
    saved.current = request({ type: "saveAnswer", entry }).catch(fail);
    moveTo(value === undefined ? place : place + 1);
    if (at.current === draw.next.length) finish().catch(fail);
  }

  useEffect(() => void drawMore().catch(fail), []);
  useLayoutEffect(() => scroller.current?.focus(), [draw, estimates, at.current]);
  if (failure) return <Notice kind="error">{failure}</Notice>;
  if (!draw) return null;
  const sample = draw.next.at(at.current);
  if (estimates)
    return (
      <div class="scroller page" tabIndex={0}>
        <h2>{draw.words}</h2>
        {estimates.map((estimate) => (
          <EstimateCard estimate={estimate} />
        ))}
        {draw.next.length > 0 ? (
          <Button primary onClick={() => drawMore().catch(fail)}>
            Answer more
          </Button>
        ) : (
          <Notice>
            No sample is left to draw. Those that the question was tried or revised on are never drawn.
          </Notice>
        )}
      </div>
    );

  const actions = [
    ...draw.allowed.map((value, place) => ({
      key: keyFor(value, place, draw),
      title: answerWord(value),
      run: () => answer(value),
    })),
    { key: "s", title: "Cannot tell", run: () => answer(null) },
    { key: "u", title: "Undo", run: () => answer() },
    { key: "Enter", title: "Show the estimate", run: () => finish().catch(fail) },
  ];
  function press(event: KeyboardEvent): void {
    const action = actions.find(({ key }) => key?.toLowerCase() === event.key.toLowerCase());
    const isForControl = event.key === "Enter" && event.target !== scroller.current;
    if (!action || isForControl || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action.run();
  }
  return (
    <div class="column verify" onKeyDown={press}>
      <div class="verify-head">
        <h2>{draw.words}</h2>
        {draw.guidance.length > 0 && (
          <Fold title="Guidance">
            {draw.guidance.map((point) => (
              <p>{point}</p>
            ))}
          </Fold>
        )}
        <p class="muted" role="status">
          Random sample {draw.answered + Math.min(at.current + 1, draw.next.length)} of{" "}
          {draw.answered + draw.next.length}. The judge's answer is hidden.
        </p>
      </div>
      <div
        class="scroller page"
        key={sample?.key}
        ref={scroller}
        tabIndex={0}
        role="region"
        aria-label="The sample"
      >
        {sample?.blocks.map(({ kind, step, text }) => (
          <div class={`block ${kind}`}>
            <span class="muted">
              {step !== null && `Step ${step + 1} · `}
              {SPEAKERS[kind]}
            </span>
            {kind.startsWith("tool") ? <pre>{text}</pre> : <RichText text={text} />}
          </div>
        ))}
      </div>
      <div class="keys">
        {actions.map(({ key, title, run }) => (
          <button onClick={run}>
            {key && <kbd>{key.length > 1 ? key : key.toUpperCase()}</kbd>} {title}
          </button>
        ))}
      </div>
    </div>
  );
}
