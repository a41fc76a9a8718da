import { withRoles } from "../formats/langchain";
import { chatOfBfcl, isBfclLog } from "./bfcl";
import { chatOfSpans, isGenAiSpan, isSpan } from "./spans";

/** One list is looked at many times while its row is read. */
const chats = new WeakMap<unknown[], unknown[]>();

/** A log whose items are not one message each, as a chat. Any other list stays as it is. */
export function asChat(items: unknown[]): unknown[] {
  if (typeof items[0] !== "object") return items;
  const convert = isBfclLog(items) ? chatOfBfcl : isSpan(items[0]) && items.some(isGenAiSpan) && chatOfSpans;
  if (!convert) return withRoles(items);
  return chats.get(items) ?? chats.set(items, convert(items)).get(items)!;
}
