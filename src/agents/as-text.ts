import { solutionOf } from "../solution/problem";
import { type AgentRun, shortened } from "../solution/run";
import type { Solution } from "../solution/types";
import { count } from "../support/words";

const RESULT_CHARACTERS = 1000;
const SPEAKERS = { tool: "Result", user: "User", system: "System" };

/** A run's steps for a reader of plain text. Each opens with what came back before it, so that it ends in its own words. */
export function stepsWithResults(steps: string[], { moves }: AgentRun): string[] {
  return steps.map((step, at) => {
    const heard = (moves[at - 1]?.evidence ?? []).map(
      ({ source, text }) => `${SPEAKERS[source]}: ${shortened(text, RESULT_CHARACTERS)}`,
    );
    return [...heard, step].join("\n\n");
  });
}

/** A run as a PRM is given it, with what must be said of that. */
export function runAsText({ run, ...solution }: Solution & { run: AgentRun }): {
  solution: Solution;
  note: string;
} {
  const long = run.moves
    .slice(0, -1)
    .flatMap(({ evidence }) => evidence.filter(({ text }) => text.length > RESULT_CHARACTERS));
  const cut =
    long.length > 0
      ? `, with ${count(long.length, "result")} shortened to ${count(RESULT_CHARACTERS, "character")}`
      : "";
  return {
    solution: solutionOf(solution, stepsWithResults(solution.steps, run)),
    note: `The model read this run as plain text${cut}.`,
  };
}
