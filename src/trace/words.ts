import type { Trace } from "./types";

/** "loops", "truncated" or both; nothing for a trace that simply ends. */
export function mishapOf(trace: Trace | undefined): string | undefined {
  return (
    [trace && trace.loop_start !== null && "loops", trace?.cut_off && "truncated"]
      .filter(Boolean)
      .join(", ") || undefined
  );
}

/** A loop or a cut-off says more than any one step, so it is the headline. `step` is where to look. */
export function headlineOf(
  trace: Trace | undefined,
  steps: number,
): { step: number; text: string } | undefined {
  const loop = trace?.loops.find(({ start }) => start === trace.loop_start);
  if (!trace || !(loop ?? trace.cut_off)) return undefined;
  if (!loop) {
    const answer = trace.answer_first_at === null ? ", with no final answer" : "";
    return { step: steps - 1, text: `Truncated in step ${steps}${answer}` };
  }
  const ending = !trace.cut_off
    ? "then goes on"
    : trace.loops.at(-1)!.end === steps
      ? "until it is truncated"
      : "and is later truncated";
  const counter = loop.has_counter ? " with a counter" : "";
  return {
    step: loop.start,
    text: `Loops ${loop.turns} times${counter} from step ${loop.start + 1}, ${ending}`,
  };
}
