import { checkRun } from "../agents/check-run";
import { checkSolution } from "../checks/check-solution";
import type { StepCheck } from "../checks/types";
import type { Solution } from "../solution/types";
import { withMends } from "../trace/mends";
import { type Outline, outlineOf } from "../trace/outline";
import type { Written } from "../trace/shape";

/** All that can be said of a solution without a model. */
export interface Examined extends Outline {
  checks: StepCheck[];
}

/** The exact checks and the outline are spared if they are given. */
export function examine(
  solution: Solution,
  { text, isCutOff, checks, outline }: Omit<Written, "answer"> & { checks?: StepCheck[]; outline?: Outline },
): Examined {
  checks ??= solution.run ? checkRun(solution, solution.run) : checkSolution(solution);
  return {
    checks: withMends(solution.steps, checks),
    ...(outline ?? outlineOf(solution, { text, isCutOff })),
  };
}
