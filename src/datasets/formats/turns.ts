import type { Problem } from "../../solution/types";
import { RowError } from "../row-error";
import { isToolUse } from "../runs/dialects";
import { textOfToolUse } from "../runs/moves";
import type { Turn } from "../types";
import { turnsOfTemplate } from "./chat-template";
import { asList, asText, Fields, isObject, revived } from "./fields";
import { isMessage, isParts, replyText, unwrapped } from "./replies";

export const CONVERSATION_KEYS = ["messages", "conversations", "conversation", "conversation_input"];

const ROLES = new Map<string, Turn["role"]>([
  ["system", "system"],
  ["developer", "system"],
  ...["assistant", "gpt", "model", "bot", "ai"].map((role) => [role, "assistant"] as const),
]);

export function isConversation(value: unknown): boolean {
  return Array.isArray(value) && new Fields(revived(value[0])).keyOf("role", "from") !== undefined;
}

export function turnsOf(value: unknown, name: string): Turn[] {
  const turns: Turn[] = [];
  for (const [at, item] of asList(value, name).map(revived).entries()) {
    const turn = new Fields(item);
    const speaker = asText(turn.get("role", "from"), `${name}[${at}].role`).toLowerCase();
    // What a tool gave back is nobody's question.
    const role = ROLES.get(speaker) ?? (isToolUse(item) ? "system" : "user");
    const content = isToolUse(item)
      ? textOfToolUse(item)
      : replyText({ role, text: turn.get("prompt"), ...turn.raw }, `${name}[${at}].content`);
    const before = turns.at(-1);
    // Harmony gives each channel a message of its own.
    if (role === "assistant" && before?.role === role && before.content.endsWith("</think>\n"))
      before.content += content;
    else turns.push({ role, content });
  }
  return turns;
}

/** The problem is the last thing that the user said. */
export function promptOf(turns: Turn[]): Problem {
  const problem = turns.findLast((turn) => turn.role === "user")?.content;
  if (problem === undefined) throw new RowError("the conversation has no user turn");
  return turns.length > 1 ? { problem, conversation: turns } : { problem };
}

/** A prompt given as text, as text that a chat template has rendered, or as turns. */
export function readPrompt(holder: unknown, name: string): Problem {
  const value = revived(holder);
  if (isConversation(value)) return promptOf(beforeReply(turnsOf(value, name)));
  const isOne = Array.isArray(value) && value.length === 1 && !isObject(value[0]);
  const text = isOne || isParts(value) || isMessage(holder) ? replyText(value, name) : asText(holder, name);
  const turns = turnsOfTemplate(text);
  return turns ? promptOf(beforeReply(turns)) : { problem: text };
}

function beforeReply(turns: Turn[]): Turn[] {
  return turns.at(-1)?.role === "assistant" ? turns.slice(0, -1) : turns;
}

/** A response, and the turns before it where it comes as the end of a conversation or a transcript. */
export function readResponse(holder: unknown, name: string): { text: string; earlier: Turn[] } {
  const value = isMessage(revived(holder)) || isConversation(revived(holder)) ? unwrapped(holder) : holder;
  const text = isConversation(value) ? undefined : replyText(value, name);
  const turns = text === undefined ? turnsOf(value, name) : transcriptOf(text);
  if (!turns) return { text: text!, earlier: [] };
  const last = turns.findLastIndex((turn) => turn.role === "assistant");
  if (last < 0) throw new RowError("the conversation has no assistant turn");
  return { text: turns[last].content, earlier: turns.slice(0, last) };
}

/** A model that runs on into turns of its own invention has not written a transcript, so it must start as one. */
export function transcriptOf(text: string): Turn[] | undefined {
  if (
    !/^\s*(?:<[|｜s]|<bos>|\[|(?:### ?)?(?:system|user|human|instruction)\b|Below is an instruction)/i.test(
      text,
    )
  )
    return undefined;
  const turns = turnsOfTemplate(text);
  const isWhole = turns?.at(-1)!.role === "assistant" && turns.at(-1)!.content.replace("<think>", "") !== "";
  return isWhole && !/^\s*<(?:\|channel|\|begin_of_thought|solution|scratch)/i.test(text) ? turns : undefined;
}
