import { checkSolution } from "../../../src/checks/check-solution";

export const check = (steps: string | string[], problem = "") =>
  checkSolution({ problem, steps: [steps].flat() });

export const messages = (steps: string | string[], problem = "") =>
  check(steps, problem).flatMap(({ findings }) => findings.map(({ message }) => message));

/** A step with its first finding's quick fix applied. */
export function fixed(step: string) {
  const { span, text } = check(step)[0].findings[0].fix!;
  return step.slice(0, span.start) + text + step.slice(span.end);
}
