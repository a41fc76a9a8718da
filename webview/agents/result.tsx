import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { EvidenceView } from "../../src/extension/webview-protocol";
import { number } from "../shared/format";
import { Button } from "../shared/toolkit";
import type { Labeller } from "../solution/labeller";
import { Code } from "./code";

/** So much of a result comes before a match that was searched for. */
const LEAD_IN = 400;

interface Props {
  labeller: Labeller;
  step: number;
  at: number;
  evidence: EvidenceView;
}

export function sizeOf(characters: number): string {
  if (characters < 1000) return `${characters} B`;
  return characters < 1e6
    ? `${(characters / 1e3).toFixed(characters < 1e4 ? 1 : 0)} kB`
    : `${(characters / 1e6).toFixed(1)} MB`;
}

/** What came back, folded to its first line. Unfolded it shows a page at a time, as text. */
export function Result({ labeller, step, at, evidence: { source, start, size, hasFailed } }: Props): VNode {
  const [from, setFrom] = useState<number | null>(null);
  const [page, setPage] = useState<{ from: number; text: string }>();
  const holder = useRef<HTMLDivElement>(null);
  const { search } = labeller;
  const hit = search?.hits[search.at];
  const found = hit?.step === step && hit.evidence === at ? hit.offset : undefined;
  const isOnPage = (offset: number): boolean =>
    page !== undefined && from !== null && offset >= page.from && offset < page.from + page.text.length;
  useEffect(
    () =>
      void (found !== undefined && !isOnPage(found) && setFrom(found < 4 * LEAD_IN ? 0 : found - LEAD_IN)),
    [found],
  );
  useEffect(() => {
    if (from === null) return;
    void labeller
      .ask<string>({ type: "readResult", step, at, from })
      .then((text) => text !== undefined && setPage({ from, text }));
  }, [from]);
  useLayoutEffect(
    () => holder.current!.querySelector("mark.current")?.scrollIntoView({ block: "center" }),
    [found, page],
  );

  const shown = from === null ? undefined : page;
  const isWhole = shown?.text.length === size;
  const end = shown ? shown.from + shown.text.length : 0;
  return (
    <div class={`result${hasFailed ? " failed" : ""}`} ref={holder}>
      <button
        class="row result-head"
        aria-expanded={from !== null}
        onClick={() => setFrom(from === null ? 0 : null)}
      >
        <span class="source">
          {hasFailed ? "Failed" : { tool: "Result", user: "User", system: "System" }[source]}
        </span>
        <span class="excerpt muted">{from === null && (start.replace(/\s+/g, " ") || "empty")}</span>
        <span class="muted size">{sizeOf(size)}</span>
      </button>
      {shown && (
        <div class="result-text" tabIndex={0}>
          <Code
            text={isWhole && found === undefined ? laidOut(shown.text) : shown.text}
            marked={found === undefined ? undefined : search!.text}
            current={found === undefined ? undefined : found - shown.from}
          />
        </div>
      )}
      {shown && !isWhole && (
        <div class="row muted">
          Characters {number(shown.from + 1)} to {number(end)} of {number(size)}
          <Button quiet disabled={shown.from === 0} onClick={() => setFrom(0)}>
            Start
          </Button>
          <Button quiet disabled={end === size} onClick={() => setFrom(end)}>
            Next
          </Button>
          <Button quiet disabled={end === size} onClick={() => setFrom(size - shown.text.length)}>
            End
          </Button>
        </div>
      )}
    </div>
  );
}

/** JSON on one line is hard to read. Long numbers would not survive parsing, so text that has them stays as it is. */
function laidOut(text: string): string {
  if (text.includes("\n") || /\d{16}/.test(text)) return text;
  try {
    const value = JSON.parse(text);
    return typeof value === "object" ? JSON.stringify(value, null, 2) : text;
  } catch {
    return text;
  }
}
