import type { Attempt, Example, Turn } from "../types";
import { eachAttempt, type ExportContext, type Exporter, labelsOf, verdictsOf } from "./exporter";
import { chatOf, labelsByMessage } from "./runs";

// Only good solutions go into these: every step labelled right, or the preferred one of two.

function ifGood(values: (attempt: Attempt, example: Example) => Record<string, unknown>): Exporter["rows"] {
  return eachAttempt((attempt, example, context) => {
    const fault = faultOf(attempt, context);
    return fault ? context.leaveOut("solution", fault) : [{ values: values(attempt, example) }];
  });
}

function faultOf(attempt: Attempt, { neutral, personOnly }: ExportContext): string | undefined {
  const [labels, verdicts] = [labelsOf(attempt), verdictsOf(attempt, neutral)];
  if (labels.includes(-1)) return "a step is wrong";
  if (verdicts.includes(false)) return "a step is neutral, which counts as wrong here";
  if (attempt.side) return attempt.side === "rejected" ? "it is the rejected side of a pair" : undefined;
  if (attempt.correct === false) return "its final answer is wrong";
  if (attempt.comparison === "won") return undefined;
  if (labels.every((label) => label === null)) {
    if (attempt.comparison) return "unlabelled, and not preferred when it was compared";
    return `no step is labelled${personOnly ? " by a person" : ""}`;
  }
  if (attempt.isPartial) return "it stops before its end";
  if (labels.includes(null)) return "not every step is labelled";
  return verdicts.includes(null) ? "a step is neutral, which counts as unlabelled here" : undefined;
}

function promptTurns({ conversation, problem }: Example): Turn[] {
  return conversation ?? [{ role: "user", content: problem }];
}

export const alpaca: Exporter = {
  columns: { instruction: "string", input: "string", output: "string" },
  grades: "not fully labelled",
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
  grades: "not fully labelled",
  rows: ifGood(({ text }, example) => {
    if (!example.run) return { messages: [...promptTurns(example), { role: "assistant", content: text }] };
    const { messages, tools, places } = chatOf(example, example.run);
    return { messages, tools, step_labels: labelsByMessage(example, places) };
  }),
};
