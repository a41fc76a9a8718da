import type { ToolCall } from "../../solution/run";
import { isObject, revived } from "../formats/fields";
import { plainMarkers } from "../formats/markers";
import { callOf, resultOf } from "./calls";
import { type Dialect, type Item, joined, type Message, objectsIn, optionalText, textOf } from "./message";
import { callsIn, isObservation, takeCalls, takeResults } from "./written-calls";

const ROLES: [RegExp, Message["role"]][] = [
  [/^(?:system|developer)$/i, "system"],
  [/^(?:assistant|gpt|model|bot|ai|agent|function_call|tool_call)$/i, "assistant"],
  [/^(?:tool|function|(?:tool|function)[_-]?(?:response|result)|observation|ipython|environment)$/i, "tool"],
];
const CALL_BLOCK = /^(?:(?:server_|mcp_)?tool[_-]?(?:use|call|request)|function[_-]?call)$/i;
const RESULT_BLOCK =
  /tool[_-]?(?:result|(?:call_)?response)$|^function[_-]?(?:call_output|result|response)$/i;
const THINKING_BLOCK = /^(?:thinking|reasoning|redacted_thinking)$/;

/** Other things have a `source` or a `type` too, so those name a speaker only beside what was said. */
export const speakerOf = (item: Item): string =>
  optionalText(item.role ?? item.from ?? ("content" in item ? (item.source ?? item.type) : undefined)) ?? "";

export const roleOf = (item: Item): Message["role"] =>
  ROLES.find(([names]) => names.test(speakerOf(item)))?.[1] ?? "user";

const typeOf = (block: Item): string => optionalText(block.type) ?? "";

/** A tool's definition has the same type and field, but no arguments. */
const isFunctionCall = (block: Item): boolean =>
  block.type === "function" && isObject(block.function) && "arguments" in block.function;

const blockCall = (block: Item): unknown =>
  block.functionCall ??
  block.function_call ??
  block.toolUse ??
  block.toolCall ??
  block.tool_call ??
  (CALL_BLOCK.test(typeOf(block)) || isFunctionCall(block) ? block : undefined);

const blockResult = (block: Item): unknown =>
  RESULT_BLOCK.test(typeOf(block))
    ? block
    : (block.functionResponse ?? block.function_response ?? block.toolResult);

const contentOf = (item: Item): unknown => item.content ?? item.parts ?? item.value ?? item.text;

/** Harmony addresses a call to its tool. */
const recipientOf = ({ recipient }: Item): string | undefined =>
  typeof recipient === "string" && !/^(?:all|assistant|user|)$/.test(recipient) ? recipient : undefined;

/** Whether a message calls a tool, or is what one gave back, by its structure alone. */
export function usesTools(item: Item): boolean {
  const blocks = Array.isArray(contentOf(item)) ? objectsIn(contentOf(item)) : [];
  return (
    roleOf(item) === "tool" ||
    /_call$/.test(speakerOf(item)) ||
    listedCalls(item).length > 0 ||
    recipientOf(item) !== undefined ||
    [item, ...blocks].some((block) => isObject(blockCall(block)) || isObject(blockResult(block)))
  );
}

function listedCalls(item: Item): Item[] {
  const listed = revived(item.tool_calls ?? item.toolCalls ?? item.function_call);
  return Array.isArray(listed) ? listed.flatMap(decodedCall) : objectsIn(listed);
}

/** verifiers stores each call as JSON text. One that does not parse is kept as written, for the checks to find. */
function decodedCall(call: unknown): Item[] {
  const value = revived(call);
  return typeof value === "string" && value.trim() ? [{ name: "", arguments: value }] : objectsIn(value);
}

export const hasEncodedCalls = ({ tool_calls: calls }: Item): boolean =>
  Array.isArray(calls) && typeof calls[0] === "string";

/** Messages with a role: OpenAI's, Anthropic's, Gemini's, Inspect's, ShareGPT's and their like. */
export const chat: Dialect = {
  isChat: true,
  matches: () => true,
  read(item) {
    const role = roleOf(item);
    const content = contentOf(item);
    const blocks = Array.isArray(content) && content.every(isObject) ? content : [];
    const results = blocks.flatMap((block) => objectsIn(blockResult(block)).map(resultOf));
    if (role === "tool" && results.length === 0) {
      const whole = resultOf({ ...item, content });
      const { rest, results: written } = takeResults(whole.text);
      return {
        role,
        results: rest || !written.length ? [whole] : written.map((one) => ({ ...whole, ...one })),
      };
    }
    const isThinking = (block: Item): boolean => THINKING_BLOCK.test(typeOf(block)) || block.thought === true;
    const words = blocks.filter((block) => !isThinking(block) && !blockCall(block) && !blockResult(block));
    const text =
      blocks.length > 0 || (Array.isArray(content) && content.length === 0)
        ? joined(words.map((block) => textOf([block])))
        : textOf(content);
    if (role === "assistant") return { ...replyOf(item, text, blocks, blocks.filter(isThinking)), results };
    if (role !== "user" || !isObservation(text)) return { role, text, results };
    const { rest, results: written } = takeResults(text);
    return written.length > 0
      ? { role, text: rest, results: written }
      : { role: "tool", results: [{ text }] };
  },
};

function replyOf(item: Item, text: string, blocks: Item[], thoughts: Item[]): Message {
  const role = "assistant";
  const recipient = recipientOf(item);
  const isPiece = item.channel != null;
  if (recipient) {
    const isText = !recipient.startsWith("functions.");
    const call: ToolCall = { name: recipient.replace(/^functions\./, ""), arguments: text, isText };
    return { role, calls: [call], isPiece };
  }
  if (item.channel === "analysis") return { role, thinking: text, isPiece };
  if (/_call$/.test(speakerOf(item)) && /^\s*[{[]/.test(text))
    return { role, calls: callsIn(text.trim()), isPiece: true };

  const plain = plainMarkers(text);
  const end = plain.indexOf("</think>");
  const listed = listedCalls(item);
  // Some logs give each call twice, as a block or in the text and again in the list.
  const calls = (listed.length > 0 ? listed : blocks.flatMap((block) => objectsIn(blockCall(block)))).map(
    callOf,
  );
  const written = takeCalls(end < 0 ? plain : plain.slice(end + "</think>".length));
  const thinking = joined([
    optionalText(item.reasoning_content ?? item.reasoning ?? item.thinking),
    ...thoughts.map((block) =>
      optionalText(
        block.redacted ? block.summary : block.thinking || block.reasoning || block.text || block.summary,
      ),
    ),
    end < 0 ? undefined : plain.slice(0, end).replace("<think>", "").trim(),
  ]);
  return {
    role,
    text: written.said.replace(/^\s*<think>/, "").trim(),
    thinking,
    calls: calls.length > 0 ? calls : written.calls,
    isPiece,
  };
}
