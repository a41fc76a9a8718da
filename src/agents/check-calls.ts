import type { Finding } from "../checks/types";
import type { Tool, ToolCall } from "../solution/run";
import { excerpt } from "../support/words";
import { breachOf } from "./schema";

/** A call may name its tool with its namespace or its server, and the list without, or the other way round. */
const bareName = (name: string): string => name.split(/\.|__|::|\//).at(-1)!;

/** The arguments as a value; undefined if they are not JSON. None at all are an empty object. */
export function argumentsOf({ arguments: written }: ToolCall): unknown {
  try {
    return written.trim() ? JSON.parse(written) : {};
  } catch {
    return undefined;
  }
}

/** What is provably wrong with a call. Nothing is ever run. */
export function faultOf(
  call: ToolCall,
  tools: Tool[] | undefined,
): Pick<Finding, "kind" | "message"> | undefined {
  if (call.isBuiltIn) return undefined;
  const name = excerpt(call.name, 80);
  if (!name)
    return { kind: "tool-arguments", message: "The call is not JSON with a tool's name and its arguments" };
  const tool = tools?.find((each) => each.name === call.name);
  if (tools?.length && !tool && !tools.some((each) => bareName(each.name) === bareName(call.name))) {
    const offered = excerpt(tools.map((each) => each.name).join(", "), 120);
    return { kind: "unknown-tool", message: `There is no tool ${name}. On offer: ${offered}` };
  }
  if (call.isText) return undefined;
  const given = argumentsOf(call);
  if (given === undefined)
    return { kind: "tool-arguments", message: `The arguments of ${name} are not JSON` };
  const breach = tool?.schema !== undefined && breachOf(tool.schema, call.arguments, given);
  return breach
    ? { kind: "tool-schema", message: `The arguments break the schema of ${name}: ${breach}` }
    : undefined;
}
