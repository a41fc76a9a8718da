import type { Finding } from "../checks/types";
import type { Tool, ToolCall } from "../solution/run";
import { excerpt } from "../support/words";
import { breachOf } from "./schema";

/** A call may name its tool with its namespace or its server, and the list without, or the other way round. */
const bareName = (name: string): string => name.split(/\.|__|::|\//).at(-1)!;

/** APIs allow no dot in a name, so harnesses write an underscore. */
const isSameName = (a: string, b: string): boolean =>
  bareName(a) === bareName(b) || a.replaceAll(".", "_") === b.replaceAll(".", "_");

/** OpenAI's models wrap several calls in it, and no list names it. */
const PARALLEL = "multi_tool_use.parallel";

/** The arguments as a value; undefined if they are not JSON. None at all are an empty object. */
export function argumentsOf({ arguments: written }: ToolCall): unknown {
  try {
    const given = (written.trim() ? JSON.parse(written) : null) ?? {};
    // A log may encode them once more than the model did.
    return typeof given === "string" && given.startsWith("{") ? JSON.parse(given) : given;
  } catch {
    return undefined;
  }
}

/** What is provably wrong with a call. Nothing is ever run. */
export function faultOf(
  call: ToolCall,
  tools: Tool[] | undefined,
): Pick<Finding, "kind" | "message"> | undefined {
  if (call.isBuiltIn || call.name === PARALLEL) return undefined;
  const name = excerpt(call.name, 80);
  if (!name)
    return { kind: "tool-arguments", message: "The call is not JSON with a tool's name and its arguments" };
  const tool = tools?.find((each) => each.name === call.name);
  if (tools?.length && !tool && !tools.some((each) => isSameName(each.name, call.name))) {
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
