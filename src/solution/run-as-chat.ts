import type { Move, Tool } from "./run";

// A run in the shape of OpenAI's chat API, whatever it was read from.

export const toolsAsFunctions = (tools: Tool[] | undefined): object[] | undefined =>
  tools?.map(({ name, description, schema }) => ({
    type: "function",
    function: { name, description, parameters: schema },
  }));

export function messagesOfMove({ actor, thinking, said, calls, evidence }: Move, step: number): object[] {
  const idOf = (at: number): string => calls[at]?.id ?? `call_${step}_${at}`;
  const tool_calls = calls.map(({ name, arguments: given, isText }, at) =>
    isText
      ? { id: idOf(at), type: "custom", custom: { name, input: given } }
      : { id: idOf(at), type: "function", function: { name, arguments: given } },
  );
  return [
    {
      role: "assistant",
      name: actor,
      reasoning_content: thinking,
      content: said,
      tool_calls: calls.length > 0 ? tool_calls : undefined,
    },
    ...evidence.map(({ source, text, call, isError }) => ({
      role: source,
      tool_call_id: source === "tool" ? idOf(call ?? 0) : undefined,
      content: text,
      is_error: isError,
    })),
  ];
}
