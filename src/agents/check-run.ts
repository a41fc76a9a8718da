import { checkSolution } from "../checks/check-solution";
import type { Finding, Hint, StepCheck } from "../checks/types";
import { type AgentRun, callText } from "../solution/run";
import type { Solution, Span } from "../solution/types";
import { faultOf } from "./check-calls";
import { hintsOf } from "./hints";

/** The exact checks of an agent's run: its calls, and the sums in its own words. Results are never checked. */
export function checkRun(solution: Solution, run: AgentRun): StepCheck[] {
  const hints = hintsOf(solution, run);
  return run.moves.map(({ calls }, step) => {
    const text = solution.steps[step];
    // A step's text ends in its calls.
    let end = text.length;
    const unchecked: Hint[] = [];
    const faults = calls.toReversed().flatMap((call): Finding[] => {
      const span = { start: Math.max(0, end - callText(call).length), end };
      end = Math.max(0, span.start - 2);
      const fault = faultOf(call, run.tools);
      if (fault && "unchecked" in fault)
        unchecked.unshift({ kind: "unchecked-call", message: fault.unchecked, span });
      return fault && "kind" in fault ? [{ ...fault, span }] : [];
    });
    const { findings, verified } = sumsIn(
      text.slice(0, end),
      run.moves.slice(Math.max(0, step - 1), step),
      solution.problem,
    );
    return { findings: [...findings, ...faults.reverse()], hints: [...hints[step], ...unchecked], verified };
  });
}

/** Each message stands alone: between two of them a result may have changed what any letter means. */
function sumsIn(
  words: string,
  before: AgentRun["moves"],
  problem: string,
): Pick<StepCheck, "findings" | "verified"> {
  if (!/\d/.test(words)) return { findings: [], verified: 0 };
  const [{ findings, verified }] = checkSolution({ problem, steps: [words] });
  const heard = [problem, ...before.flatMap(({ evidence }) => evidence.map(({ text }) => text))];
  // To quote a false sum from a result, or from the user, is not to assert it.
  const isQuoted = ({ start, end }: Span): boolean =>
    heard.some((text) => text.includes(words.slice(start, end)));
  return {
    findings: findings.filter(({ kind, span }) => kind === "arithmetic" && !isQuoted(span)),
    verified,
  };
}
