import { sum } from "../../support/numbers";
import type { Scorer, StepScore } from "../types";
import { isBeyondContext } from "./passes";

/** Of a window, this share is steps that were already scored, for the next ones to be read against. */
const OVERLAP = 0.5;
/** A model is offered this many times the text that last fitted, and takes what it can. */
const OFFERED = 2;

/**
 * Goes on past a PRM's context, in windows that hold the problem and the latest steps. Such a score has not seen
 * how the solution began, so it is marked.
 */
export function inWindows(scorer: Scorer): Scorer {
  return {
    get info() {
      return scorer.info;
    },
    concurrency: scorer.concurrency,
    dispose: () => scorer.dispose(),
    async score(solution, job, checks) {
      const first = await scorer.score(solution, job, checks);
      const scores = [...first.steps];
      const sizes = solution.steps.map((step) => step.length);
      let next = scores.findIndex(isBeyondContext);
      let fitted = sum(sizes.slice(0, Math.max(0, next)));
      // Where not even the problem fits, nothing will.
      const isHopeless = async (): Promise<boolean> =>
        isBeyondContext((await scorer.score({ ...solution, steps: ["."] }, job)).steps[0]);
      if (next < 0 || (next === 0 && (await isHopeless()))) return first;

      /** Scores what it can from `next` on, and says whether that was anything. */
      async function read(start: number): Promise<boolean> {
        const end = Math.max(next + 1, reach(sizes, start, 1, OFFERED * fitted));
        const { steps } = await scorer.score({ ...solution, steps: solution.steps.slice(start, end) }, job);
        const stop = steps.findIndex(isBeyondContext);
        const reached = stop < 0 ? end : start + stop;
        if (reached <= next) return false;
        fitted = Math.max(stop < 0 ? fitted : 0, sum(sizes.slice(start, reached)));
        for (; next < reached; next++) scores[next] = marked(steps[next - start], start);
        return true;
      }
      while (next < sizes.length) {
        job.onProgress?.({ message: "Scoring in windows", done: next, total: sizes.length });
        const earliest = Math.max(1, reach(sizes, next - 1, -1, OVERLAP * fitted) + 1);
        let hasRead = false;
        for (const start of new Set([Math.min(earliest, next - 1), next - 1, next]))
          if (start > 0) hasRead ||= await read(start);
        // This step does not fit even alone, and keeps its reason.
        if (!hasRead) next++;
      }
      return { ...first, steps: scores };
    },
  };
}

/** The first step, going one way from `start`, that no longer fits into `room` characters. */
function reach(sizes: number[], start: number, direction: 1 | -1, room: number): number {
  let step = start;
  for (let used = 0; step in sizes && (used += sizes[step]) <= room;) step += direction;
  return step;
}

function marked(scored: StepScore, start: number): StepScore {
  return scored.score === null ? scored : { ...scored, windowed: true, window_start: start };
}
