import type { Finding } from "../checks/types";
import type { Tool, ToolCall } from "../solution/run";
import { MAX_NESTING, nestsTooDeep, parseShallow } from "../support/shallow-json";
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
  const given = written.trim() ? parseShallow(written) : null;
  // A log may encode them once more than the model did.
  if (typeof given === "string" && given.startsWith("{")) return parseShallow(given);
  return given === null ? {} : given;
}

/** Why a call could not be checked. */
export interface Unchecked {
  unchecked: string;
}

/** What is provably wrong with a call. Nothing is ever run. */
export function faultOf(
  call: ToolCall,
  tools: Tool[] | undefined,
): Pick<Finding, "kind" | "message"> | Unchecked | undefined {
  if (call.isBuiltIn || call.name === PARALLEL) return undefined;
  const name = excerpt(call.name, 80);
  if (!call.isText && nestsTooDeep(call.arguments))
    return { unchecked: `This call was not checked: its arguments nest deeper than ${MAX_NESTING} levels` };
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
  if (breach === null)
    return {
      unchecked: `The arguments of ${name} were not checked: its schema is invalid, or takes too long to apply`,
    };
  return breach
    ? { kind: "tool-schema", message: `The arguments break the schema of ${name}: ${breach}` }
    : undefined;
}
