import { hasFailed } from "../agents/failure";
import type { AgentRun } from "../solution/run";
import type { MoveView, RunHit } from "./webview-protocol";

// A run's results may be megabytes. The page gets the start of each, and asks for more, or for a search.

const PREVIEW = 300;
export const PAGE = 20_000;
const MOST_HITS = 1000;

const views = new WeakMap<AgentRun, MoveView[]>();

export function movesOf(run: AgentRun): MoveView[] {
  if (!views.has(run)) {
    const moves = run.moves.map(({ evidence, ...move }) => ({
      ...move,
      evidence: evidence.map((each) => ({
        source: each.source,
        call: each.call,
        start: each.text.slice(0, each.source === "user" ? 4 * PREVIEW : PREVIEW),
        size: each.text.length,
        hasFailed: hasFailed(each),
      })),
    }));
    views.set(run, moves);
  }
  return views.get(run)!;
}

/** Where a text stands in the steps and in their results, whatever its case. */
export function findInRun(steps: string[], { moves }: AgentRun, wanted: string): RunHit[] {
  const pattern = new RegExp(wanted.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "gi");
  const hits: RunHit[] = [];
  for (const [step, { evidence }] of wanted ? moves.entries() : []) {
    for (const [at, text] of [steps[step], ...evidence.map((each) => each.text)].entries())
      for (const { index } of text.matchAll(pattern)) {
        if (hits.push({ step, evidence: at > 0 ? at - 1 : undefined, offset: index }) === MOST_HITS)
          return hits;
        // A step is marked as a whole.
        if (at === 0) break;
      }
  }
  return hits;
}
