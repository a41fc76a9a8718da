import type { AgentRun } from "../../solution/run";
import { messagesOfMove, toolsAsFunctions } from "../../solution/run-as-chat";
import type { Example } from "../types";
import { type Exporter, labelsOf, leaveOutUnlabelled } from "./exporter";

/** A run's messages and tools, and each step's place among the messages. A log that is no chat is made into one. */
export function chatOf(
  { problem, conversation }: Example,
  run: AgentRun,
): { messages: unknown[]; tools: unknown; places: number[] } {
  const { moves, original } = run;
  const tools = toolsAsFunctions(run.tools);
  if (original)
    return {
      messages: original.messages,
      tools: original.tools ?? tools,
      places: moves.map(({ message }) => message),
    };
  const messages: unknown[] = [...(conversation ?? [{ role: "user", content: problem }])];
  const places = moves.map((move, step) => {
    const place = messages.length;
    messages.push(...messagesOfMove(move, step));
    return place;
  });
  return { messages, tools, places };
}

/** The labels by the index of each step's message, as AgentProcessBench has them. */
export function labelsByMessage(example: Example, places: number[]): Record<number, number> {
  return Object.fromEntries(
    labelsOf(example.attempts[0]).flatMap((label, step) => (label === null ? [] : [[places[step], label]])),
  );
}

export const runs: Exporter = {
  columns: { id: "string", messages: "json", tools: "json", step_labels: "json", ground_truth: "string" },
  rows(example, context) {
    if (!example.run) return context.leaveOut("row", "it is not an agent's trajectory");
    const { messages, tools = null, places } = chatOf(example, example.run);
    const step_labels = labelsByMessage(example, places);
    if (Object.keys(step_labels).length === 0) return leaveOutUnlabelled(example.attempts[0], context);
    const values = {
      id: String(example.id ?? context.row),
      messages,
      tools,
      step_labels,
      ground_truth: example.goldAnswer ?? null,
    };
    // The row's ids and other fields follow, so that the export can be joined to its source.
    const others = Object.entries(example.fields ?? {}).filter(([name]) => !Object.hasOwn(values, name));
    return [
      {
        values: { ...values, ...Object.fromEntries(others) },
        isWrong: Object.values(step_labels).includes(-1),
      },
    ];
  },
};
