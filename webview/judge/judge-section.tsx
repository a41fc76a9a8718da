import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { SolutionView } from "../../src/extension/webview-protocol";
import type { Explanation } from "../../src/judge/types";
import { Notice } from "../shared/controls";
import { number, percent } from "../shared/format";
import { runCommand } from "../shared/host";
import { Badge, Button, Spinner } from "../shared/toolkit";
import type { Labeller } from "../solution/labeller";
import { Reasoning } from "./reasoning";
import { revealWith } from "./step-verdict";

export function JudgeSection({ labeller, view }: { labeller: Labeller; view: SolutionView }): VNode {
  const { running, result, error, step } = view.explanation!;
  const section = useRef<HTMLElement>(null);
  useLayoutEffect(() => section.current!.scrollIntoView({ block: "nearest" }), []);
  const explain = (): void =>
    labeller.act({
      type: "explain",
      step: step ?? result?.focus ?? undefined,
      fresh: result?.state === "finished",
    });

  if (!view.hasJudge) {
    return (
      <section class="judge" aria-label="Checklist" ref={section}>
        <h2>Checklist, without a judge</h2>
        <p>
          Each step below lists what the exact checks and the score say. These are fixed phrases, not a
          model's reasoning.
        </p>
        <Button primary onClick={() => runCommand("setUpJudge")}>
          Set up a judge
        </Button>
      </section>
    );
  }
  return (
    <section class="judge" aria-label="Judge" aria-busy={running} ref={section}>
      <div class="row wrap">
        <h2>Judge</h2>
        {result && <Badge>{result.judge}</Badge>}
        {running && <Spinner label="The judge is writing" />}
        {running && <Waiting hasReply={result !== undefined} />}
        <span class="spacer" />
        <Button quiet onClick={running ? () => labeller.act({ type: "stop" }) : explain}>
          {running ? "Stop" : result || error ? "Ask again" : "Ask the judge"}
        </Button>
      </div>
      {error && <Notice kind={error === "Stopped." ? "info" : "error"}>{error}</Notice>}
      {result && result.state !== "writing" && <p class="verdict">{verdictOf(result)}</p>}
      {result?.notes.map((note) => (
        <Notice kind="warning">{note}</Notice>
      ))}
      {result && <Reasoning reply={result} reveal={revealWith(labeller)} />}
    </section>
  );
}

function Waiting({ hasReply }: { hasReply: boolean }): VNode {
  const [seconds, setSeconds] = useState(0);
  useEffect(() => {
    const start = Date.now();
    const timer = setInterval(() => setSeconds(Math.round((Date.now() - start) / 1000)), 1000);
    return () => clearInterval(timer);
  }, []);
  return (
    <span class="muted">
      {hasReply ? "Writing" : "Waiting for the judge's reply"}, {seconds} s
    </span>
  );
}

function verdictOf({ verdict, firstError, focus, confidence, steered, cached, tokens }: Explanation): VNode {
  const subject = focus === null ? "The solution" : `Step ${focus + 1}`;
  const words =
    verdict === null
      ? "No verdict"
      : focus === null && firstError !== null
        ? `The first error is in step ${firstError + 1}`
        : `${subject} is ${verdict}`;
  const remarks = [
    confidence !== null && `${percent(confidence, 0)} confident`,
    steered && "read from its token probabilities",
    cached && "from the cache",
    tokens && `${number(tokens.input)} tokens in, ${number(tokens.output)} out`,
  ];
  return (
    <>
      <strong>{words}.</strong> <span class="muted">{remarks.filter(Boolean).join(" · ")}</span>
    </>
  );
}
