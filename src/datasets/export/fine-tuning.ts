import type { Attempt, Example, Turn } from "../types";
import { eachAttempt, type ExportContext, type Exporter, verdictsOf } from "./exporter";
import { chatOf, labelsByMessage } from "./runs";

// Only good solutions go into these: every step labelled right, or the chosen side of a pair.

function ifGood(values: (attempt: Attempt, example: Example) => Record<string, unknown>): Exporter["rows"] {
  return eachAttempt((attempt, example, context) => {
    const fault = faultOf(attempt, context);
    return fault ? context.leaveOut("solution", fault) : [{ values: values(attempt, example) }];
  });
}

function faultOf(attempt: Attempt, { neutral }: ExportContext): string | undefined {
  const verdicts = verdictsOf(attempt, neutral);
  if (verdicts.includes(false)) return "a step is wrong";
  if (attempt.side) return attempt.side === "rejected" ? "it is the rejected side of a pair" : undefined;
  if (attempt.correct === false) return "its final answer is wrong";
  if (attempt.isPartial) return "it stops before its end";
  return verdicts.includes(null) ? "not every step is labelled" : undefined;
}

function promptTurns({ conversation, problem }: Example): Turn[] {
  return conversation ?? [{ role: "user", content: problem }];
}

export const alpaca: Exporter = {
  columns: { instruction: "string", input: "string", output: "string" },
  rows(example, context) {
    if (example.run || promptTurns(example).some((turn) => turn.role === "assistant")) {
      return context.leaveOut("row", "it has several turns, which only the messages format can hold");
    }
    return ifGood(({ text }, { problem }) => ({ instruction: problem, input: "", output: text }))(
      example,
      context,
    );
  },
};

export const messages: Exporter = {
  columns: { messages: [{ role: "string", content: "string" }] },
  rows: ifGood(({ text }, example) => {
    if (!example.run) return { messages: [...promptTurns(example), { role: "assistant", content: text }] };
    const { messages, tools, places } = chatOf(example, example.run);
    return { messages, tools, step_labels: labelsByMessage(example, places) };
  }),
};
