import type { Solution } from "../../solution/types";
import type { Scorer } from "../types";

const WHOLE_ONLY = "an outcome reward model scores only the whole response";

/** An outcome reward model reads the response as it was written, as if it were one step. */
export function asOneStep(scorer: Scorer): Scorer {
  return {
    ...scorer,
    get info() {
      return scorer.info;
    },
    async score(solution, job) {
      if (solution.steps.length === 0) return { steps: [], whole: null };
      const [whole] = (await scorer.score({ ...solution, steps: [responseOf(solution)] }, job)).steps;
      const reason = whole.score === null ? whole.reason : WHOLE_ONLY;
      return { steps: solution.steps.map(() => ({ score: null, reason })), whole: whole.score };
    },
  };
}

/** The editor's text of a solution file holds the problem too. Its steps are then read as paragraphs, as the CLI reads them. */
function responseOf({ problem, steps, text = "" }: Solution): string {
  const start = text.indexOf(steps[0]);
  const holdsProblem = problem.trim() !== "" && text.slice(0, start).includes(problem.trim());
  return start < 0 || holdsProblem ? steps.join("\n\n") : text;
}
