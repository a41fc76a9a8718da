import type { VNode } from "preact";
import type { Prose as ProseRun, QuotePlace } from "../../src/judge/types";
import { RichText } from "../shared/rich-text";

export type Reveal = (place: QuotePlace) => void;

/** A judge's words. A quote leads to its place in the source, or is marked as not being there. */
export function Prose({ runs, reveal }: { runs: ProseRun[]; reveal: Reveal }): VNode {
  return (
    <span class="prose">
      {runs.map((run) => {
        const side = run.kind !== "text" && run.side && <span class="source">{run.side}: </span>;
        if (run.kind !== "quote") {
          return (
            <>
              {side}
              {/^\s/.test(run.text) && " "}
              <RichText inline text={run.text} />
              {/\s$/.test(run.text) && " "}
            </>
          );
        }
        const quoted = (
          <q>
            {side}
            <RichText inline text={run.text} />
          </q>
        );
        const { place } = run;
        if (!place) {
          return (
            <span class="misquote">
              {quoted} <span class="chip label-1">not in the source</span>
            </span>
          );
        }
        const onClick = (event: Event): void => {
          event.stopPropagation();
          reveal(place);
        };
        return (
          <button class="link quote" title="Show this in the source" onClick={onClick}>
            {quoted}
          </button>
        );
      })}
    </span>
  );
}
