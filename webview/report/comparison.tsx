import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Report } from "../../src/extension/webview-protocol";
import type { Comparison as Outcome, QuotePlace, Round } from "../../src/judge/types";
import { Reasoning } from "../judge/reasoning";
import { Notice } from "../shared/controls";
import { percent } from "../shared/format";
import { post } from "../shared/host";
import { RichText } from "../shared/rich-text";
import { Badge } from "../shared/toolkit";

export function Comparison({ comparison, pair, names }: Report & { kind: "comparison" }): VNode {
  const [quoted, setQuoted] = useState<QuotePlace>();
  useEffect(() => document.querySelector("mark")?.scrollIntoView({ block: "center" }), [quoted]);
  function reveal(place: QuotePlace): void {
    setQuoted(place);
    post({ type: "reveal", place });
  }
  const source = (part: QuotePlace["part"], text: string): VNode => {
    if (quoted?.part !== part) return <RichText text={text} />;
    const { start, end } = quoted.span;
    return (
      <p class="plain">
        {text.slice(0, start)}
        <mark>{text.slice(start, end)}</mark>
        {text.slice(end)}
      </p>
    );
  };
  const { judge, rounds, notes } = comparison;
  return (
    <>
      <p class="verdict row wrap">
        <strong>{verdictOf(comparison, names)}</strong> <Badge>{judge}</Badge>
      </p>
      {notes.map((note) => (
        <Notice kind="warning">{note}</Notice>
      ))}
      <div class="card">
        <h2>Question</h2>
        {source("problem", pair.problem)}
      </div>
      <div class="pair">
        {rounds.map((round) => (
          <div class="judge">
            <h2>{roundTitle(round)}</h2>
            {round.swapped && <p class="muted">In its own words here, the judge calls B “A”, and A “B”.</p>}
            <Reasoning reply={round} reveal={reveal} />
          </div>
        ))}
      </div>
      <div class="pair">
        {(["A", "B"] as const).map((side, at) => (
          <div class="card">
            <h2>{names[at] === side ? `Response ${side}` : `${side}: ${names[at]}`}</h2>
            {source(side, at ? pair.b : pair.a)}
          </div>
        ))}
      </div>
    </>
  );
}

function verdictOf({ verdict, confidence, rounds }: Outcome, names: string[]): string {
  if (verdict === "inconsistent") return "Inconsistent: the verdict changed with the order of the responses.";
  if (verdict === null)
    return rounds.length < 2 || rounds.some(({ state }) => state === "writing")
      ? "Asking in both orders"
      : "No verdict.";
  return `${names["AB".indexOf(verdict)]} is better, in both orders${confidence === null ? "" : ` (${percent(confidence, 0)} confident)`}.`;
}

function roundTitle({ swapped, verdict, state }: Round): string {
  return `${swapped ? "B" : "A"} shown first: ${verdict ? `prefers ${verdict}` : state === "writing" ? "writing" : "no verdict"}`;
}
