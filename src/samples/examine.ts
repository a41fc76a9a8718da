import { checkRun } from "../agents/check-run";
import { checkSolution } from "../checks/check-solution";
import type { Finding, StepCheck } from "../checks/types";
import type { Solution } from "../solution/types";
import { withMends } from "../trace/mends";
import { type Outline, outlineOf } from "../trace/outline";
import type { Written } from "../trace/shape";

/** All that can be said of a solution without a model. */
export interface Examined extends Outline {
  checks: StepCheck[];
}

export const isUncorrected = (finding: Finding): boolean => finding.corrected_at == null;

/** The exact checks, with the writer's self-corrections marked. `found` spares running them. */
export function checksOf(solution: Solution, found?: StepCheck[]): StepCheck[] {
  found ??= solution.run ? checkRun(solution, solution.run) : checkSolution(solution);
  return withMends(solution.steps, found);
}

/** The exact checks and the outline are spared if they are given. */
export function examine(
  solution: Solution,
  { text, isCutOff, checks, outline }: Omit<Written, "answer"> & { checks?: StepCheck[]; outline?: Outline },
): Examined {
  return { checks: checksOf(solution, checks), ...(outline ?? outlineOf(solution, { text, isCutOff })) };
}
