import { RowError } from "../row-error";
import type { Example, Turn } from "../types";
import { asList, asText, Fields, isObject } from "./fields";

export const CONVERSATION_KEYS = ["messages", "conversations", "conversation", "conversation_input"];

const ROLES = new Map<string, Turn["role"]>([
  ["system", "system"],
  ["developer", "system"],
  ...["assistant", "gpt", "model", "bot"].map((role) => [role, "assistant"] as const),
]);

export function isConversation(value: unknown): boolean {
  return Array.isArray(value) && new Fields(value[0]).keyOf("role", "from") !== undefined;
}

export function turnsOf(value: unknown, name: string): Turn[] {
  return asList(value, name).map((item, at) => {
    const turn = new Fields(item);
    const role = asText(turn.get("role", "from"), `${name}[${at}].role`).toLowerCase();
    const thinking = turn.optionalText("reasoning_content", "reasoning", "thinking");
    const content = contentOf(turn.get("content", "value") ?? "", `${name}[${at}].content`);
    return {
      role: ROLES.get(role) ?? "user",
      content: thinking ? `<think>\n${thinking}\n</think>\n${content}` : content,
    };
  });
}

/** Text, or a list of parts of which the text ones count. */
function contentOf(value: unknown, name: string): string {
  if (!Array.isArray(value)) return asText(value, name);
  const parts = value.map((part) => (isObject(part) ? new Fields(part) : new Fields({ text: part })));
  const textual = parts.filter((part) => /text$|reasoning/.test(part.optionalText("type") ?? "text"));
  return textual.map((part) => part.optionalText("text", "value") ?? "").join("\n");
}

/** The problem is the last thing that the user said. */
export function promptOf(turns: Turn[]): Pick<Example, "problem" | "conversation"> {
  const problem = turns.findLast((turn) => turn.role === "user")?.content;
  if (problem === undefined) throw new RowError("the conversation has no user turn");
  return turns.length > 1 ? { problem, conversation: turns } : { problem };
}

/** A prompt given as text or as turns. */
export function readPrompt(value: unknown, name: string): Pick<Example, "problem" | "conversation"> {
  return isConversation(value) ? promptOf(turnsOf(value, name)) : { problem: asText(value, name) };
}

/** A response given as text, as one turn, or as a conversation that ends with it. */
export function responseText(value: unknown, name: string): string {
  if (isConversation(value)) return turnsOf(value, name).at(-1)!.content;
  return contentOf(
    isObject(value) ? new Fields(value).get("content", "value", "text", "answer", "response") : value,
    name,
  );
}
