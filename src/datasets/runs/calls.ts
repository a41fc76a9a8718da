import type { ToolCall } from "../../solution/run";
import { isObject } from "../formats/fields";
import { type Item, optionalText, type Result, textOf } from "./message";

const first = (item: Item, keys: string): unknown =>
  keys
    .split(" ")
    .map((key) => item[key])
    .find((value) => value != null);

/** A call, as any API or framework spells it. */
export function callOf(item: Item): ToolCall {
  const custom = isObject(item.custom) ? item.custom : undefined;
  const inner = custom ?? [item.function, item.value].find(isObject) ?? item;
  const given = first(inner, "arguments args input parameters kwargs");
  const isText = custom !== undefined || item.type === "custom_tool_call";
  return {
    id: optionalText(first(item, "call_id tool_call_id toolCallId toolUseId id")),
    name: optionalText(first(inner, "name function_name toolName tool_name function tool")) ?? "",
    arguments: typeof given === "string" ? given : JSON.stringify(given ?? {}),
    ...(isText && { isText }),
    // The API runs these itself, whatever the request lists.
    ...(/^(?:server|mcp)_tool_use$/.test(String(item.type)) && { isBuiltIn: true }),
  };
}

export function resultOf(item: Item): Result {
  const { error, status } = item;
  const said = textOf(first(item, "content output result response value text"));
  const complaint = typeof error === "boolean" ? "" : textOf(isObject(error) ? error.message : error);
  const flag = first(item, "is_error isError") ?? (typeof error === "boolean" ? error : undefined);
  const hasFailed = Boolean(complaint) || flag === true || status === "error";
  return {
    id: optionalText(first(item, "tool_call_id tool_use_id call_id source_call_id toolCallId toolUseId id")),
    name: optionalText(first(item, "name toolName function")),
    text: said.includes(complaint) ? said : [said, complaint].filter(Boolean).join("\n"),
    isError: hasFailed || (flag === false ? false : undefined),
  };
}
