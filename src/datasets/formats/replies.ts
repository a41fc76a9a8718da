import { excerpt } from "../../support/words";
import { RowError } from "../row-error";
import { isToolUse } from "../runs/dialects";
import { textOfToolUse } from "../runs/moves";
import { asText, Fields, isObject, revived, wordOf } from "./fields";
import { withThinking } from "./markers";

// What a model said, however an API or a tool wraps it.

const TEXT_KEYS = [
  "content",
  "value",
  "text",
  "parts",
  "message",
  "response",
  "completion",
  "output",
  "generation",
  "generated_text",
  "solution",
  "answer",
];
const THINKING_KEYS = [
  "reasoning_content",
  "reasoning",
  "thinking",
  "thought",
  "thoughts",
  "reasoning_details",
];
const THINKING_PART = /^(?:thinking|thought|think|reasoning(?:[._]text|\.summary)?|summary_text)$/;
const PART = /text$|^(?:thinking|thought|think|reasoning|message|redacted_thinking|image|tool_use)/;

/** A message, or an API's answer around one. */
export function isMessage(value: unknown): boolean {
  if (!isObject(value)) return false;
  const { role, message, body, object, choices, candidates, error, result } = value;
  if (typeof role === "string") return ["content", "parts"].some((key) => key in value);
  if (typeof value.from === "string") return "value" in value;
  if (Array.isArray(choices))
    return isObject(choices[0]) && ("message" in choices[0] || "text" in choices[0]);
  if (Array.isArray(candidates)) return isMessage(candidates[0]?.content);
  if (object === "response" || (isObject(error) && Object.keys(value).length <= 2)) return true;
  // Beside a prompt, a message is one field of a row.
  const isWrapper = Object.values(value).every((each) => typeof each !== "string" || each.length < 80);
  return isWrapper && [message, body, result].some(isMessage);
}

/** The blocks of one message's content. */
export function isParts(value: unknown): boolean {
  return Array.isArray(value) && typeof value[0]?.type === "string" && PART.test(value[0].type);
}

/** The value without an API's envelope or a list of one list: a single reply, or a list of them. */
export function unwrapped(holder: unknown): unknown {
  const value = revived(holder);
  if (Array.isArray(value)) {
    const isWrapped = value.length === 1 && Array.isArray(value[0]) && !isObject(value[0][0]);
    return isWrapped && value[0].length === 1 ? unwrapped(value[0]) : value;
  }
  if (!isObject(value) || !isMessage(value)) return value;
  const choices = value.choices ?? value.candidates;
  if (Array.isArray(choices)) return choices.length === 1 ? choices[0] : choices;
  return isObject(value.body) || isObject(value.result) ? unwrapped(value.body ?? value.result) : value;
}

/** Whether an object has a reply under one of the keys that usually hold one. */
export function holdsReply(value: unknown): boolean {
  return new Fields(value).keyOf(...TEXT_KEYS) !== undefined;
}

/** The text of a string, of content blocks, or of an object that holds either, with its thinking in `<think>` tags. */
export function replyText(value: unknown, name: string): string {
  if (Array.isArray(value)) return textOfParts(value, name);
  if (!isObject(value)) return asText(value, name);
  if (isToolUse(value)) return textOfToolUse(value);
  const fields = new Fields(value);
  // In the Responses API, `text` holds settings.
  const content = TEXT_KEYS.map((key) => fields.get(key)).find((each) =>
    isObject(each) ? holdsReply(each) || isMessage(each) : each !== undefined,
  );
  const thought = fields.get(...THINKING_KEYS);
  const thinking = Array.isArray(thought) ? thinkingIn(thought) : typeof thought === "string" ? thought : "";
  if (content === undefined && fields.has("error")) throw failedRequest(fields.get("error"));
  if (content === undefined && !thinking && !fields.has("role"))
    throw new RowError(`"${name}" is an object with no text under the usual keys`);
  const reply = content === undefined ? "" : replyText(content, name);
  return fields.get("channel") === "analysis" ? withThinking(reply, "") : withThinking(thinking, reply);
}

export function failedRequest(error: unknown): RowError {
  const cause = new Fields(error).optionalText("message", "code") ?? JSON.stringify(error);
  return new RowError(`the request failed: ${excerpt(cause, 200)}`);
}

function textOfParts(parts: unknown[], name: string): string {
  if (parts.some(isToolUse)) return textOfToolUse({ role: "assistant", content: parts });
  const isThinking = (part: unknown): boolean =>
    isObject(part) && (part.thought === true || THINKING_PART.test(wordOf(part.type) ?? ""));
  const reply = parts.flatMap((part) => {
    if (!isObject(part)) return part == null ? [] : replyText(part, name);
    if (part.type === "message") return replyText(part, name);
    const isText = !isThinking(part) && /text$/.test(wordOf(part.type ?? "text") ?? "");
    return isText ? (new Fields(part).optionalText("text", "value") ?? "") : [];
  });
  return withThinking(thinkingIn(parts.filter(isThinking)), reply.join("\n"));
}

/** Where the thinking itself is encrypted, its summary is all that there is. */
function thinkingIn(parts: unknown[]): string {
  const texts = parts.map((part) => {
    if (!isObject(part)) return typeof part === "string" ? part : "";
    const keys = part.redacted
      ? ["summary"]
      : ["thinking", "reasoning", "text", "value", "content", "summary"];
    const found = keys.map((key) => part[key]).map((each) => thinkingIn(Array.isArray(each) ? each : [each]));
    return found.find(Boolean) ?? "";
  });
  return texts.filter(Boolean).join("\n\n");
}
