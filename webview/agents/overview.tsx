import type { VNode } from "preact";
import type { MoveView, SolutionView } from "../../src/extension/webview-protocol";
import { plural } from "../shared/format";
import type { Labeller } from "../solution/labeller";
import type { MapPart } from "../trace/kinds";

const hasFailed = ({ evidence }: MoveView): boolean => evidence.some((each) => each.hasFailed);

/** A run on the map: one part for each step. */
export function partsOfRun(moves: MoveView[]): MapPart[] {
  return moves.map((move, start) => ({
    start,
    kind: hasFailed(move) ? "failed" : move.calls.length > 0 ? "call" : "message",
    title: [move.actor, move.calls.map(({ name }) => name).join(", ") || move.said.slice(0, 80)]
      .filter(Boolean)
      .join(": "),
    label: move.calls[0]?.name ?? move.actor,
  }));
}

/** What happened in a run, in a line. */
export function RunStory({ labeller, view }: { labeller: Labeller; view: SolutionView }): VNode {
  const moves = view.moves!;
  const calls = moves.flatMap((move) => move.calls);
  const actors = new Set(moves.flatMap(({ actor }) => actor ?? []));
  const failed = moves.flatMap((move, step) => (hasFailed(move) ? step : []));
  const hinted = moves.flatMap((_, step) => (view.checks?.[step].hints.length ? step : []));
  const link = (steps: number[], words: string): VNode => (
    <button
      class="link"
      onClick={() => labeller.moveTo(steps.find((step) => step > labeller.cursor) ?? steps[0])}
    >
      {words}
    </button>
  );
  return (
    <p class="story">
      {plural(moves.length, "step")}
      {actors.size > 1 && ` by ${actors.size} agents`}
      {calls.length > 0 &&
        `, with ${plural(calls.length, "call")} to ${plural(new Set(calls.map(({ name }) => name)).size, "tool")}`}
      . {failed.length > 0 && <>Tool calls failed in {link(failed, plural(failed.length, "step"))}. </>}
      {hinted.length > 0 && <>Worth a look: {link(hinted, plural(hinted.length, "step"))}.</>}
    </p>
  );
}
