import { isObject } from "../../support/is-object";

const ROLES: Record<string, string> = {
  human: "user",
  user: "user",
  ai: "assistant",
  assistant: "assistant",
  system: "system",
  tool: "tool",
};

/** LangChain writes a message bare, under `data`, or as the arguments of its constructor. */
function fieldsOf(item: unknown): Record<string, unknown> | undefined {
  if (!isObject(item) || "role" in item) return undefined;
  const inner = item.lc === 1 ? item.kwargs : (item.data ?? item);
  const className = Array.isArray(item.id) ? String(item.id.at(-1)) : "";
  const type = item.lc === 1 ? className.replace(/Message(?:Chunk)?$/, "").toLowerCase() : String(item.type);
  const isMessage = isObject(inner) && "content" in inner && Object.hasOwn(ROLES, type);
  return isMessage ? { ...inner, role: ROLES[type] } : undefined;
}

/** A list of LangChain's messages as a chat's. Any other list stays as it is. */
export function withRoles(items: unknown[]): unknown[] {
  return fieldsOf(items[0]) ? items.map((item) => fieldsOf(item) ?? item) : items;
}
