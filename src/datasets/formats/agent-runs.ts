import { RowError } from "../row-error";
import { isObject } from "./fields";

const TOOL_ROLE = /^(?:tool|function|function_call|observation|ipython|environment)$/i;
const TOOL_PART = /^(?:(?:server_)?tool_(?:use|call|result)|function_call(?:_output)?)$/;

/** Messages or actions in which tools are called, or in which several named agents take turns. */
export function isAgentRun(value: unknown): boolean {
  if (!Array.isArray(value) || !isObject(value[0])) return false;
  const speakers = new Set(value.map((item) => (item?.role && item.role !== "system" && item.name) || ""));
  return value.some(usesTools) || speakers.size - Number(speakers.has("")) > 2;
}

function usesTools(item: unknown): boolean {
  if (!isObject(item)) return false;
  const { role = item.from, type, content, recipient } = item;
  return (
    (typeof role === "string" && TOOL_ROLE.test(role)) ||
    (typeof type === "string" && TOOL_PART.test(type)) ||
    (Array.isArray(item.tool_calls) && item.tool_calls.length > 0) ||
    isObject(item.function_call) ||
    (typeof recipient === "string" && !/^(?:all|assistant|user)$/.test(recipient)) ||
    (item.observation != null && item.action != null) ||
    (Array.isArray(content) && content.some(usesTools))
  );
}

/** Its last message is no solution, and a tool's output is no problem. */
export function agentRunError(name: string): RowError {
  return new RowError(
    `"${name}" is an agent's run, with tool calls or several speakers, which Misstep cannot rate yet. To rate one text of it, name that with --response-key`,
  );
}
