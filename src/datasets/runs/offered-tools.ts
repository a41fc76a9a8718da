import type { Tool } from "../../solution/run";
import type { Turn } from "../../solution/types";
import { Fields, isObject, revived } from "../formats/fields";
import { type Item, objectsIn, optionalText } from "./message";
import { toolsOfSpans } from "./spans";

export const TOOL_PATHS = [
  "tools",
  "functions",
  "available_tools",
  "tool_definitions",
  "agent.tool_definitions",
  "oai_tools",
  "tool_defs",
  "tool_schemas",
];
const HOLDERS = ["", "request.", "body."];
const SETTINGS = /request|params|info$|kwargs|args$|^metadata$|^response$|^input$/i;

/** The row's own list of tools, as it stands there. */
export function listedTools(row: Fields): unknown[] | undefined {
  const lists = HOLDERS.flatMap((holder) => TOOL_PATHS.map((path) => revived(row.at(holder + path))));
  return lists.find(isFilled) ?? nestedTools(row);
}

const isFilled = (list: unknown): list is unknown[] => Array.isArray(list) && list.length > 0;

/** Bare names in such a place may be the tools that the task is expected to need, so only definitions count. */
function nestedTools(row: Fields): unknown[] | undefined {
  const isDefinition = (tool: unknown): boolean =>
    objectsIn(revived(tool)).some((each) => toolOf(each).schema);
  return Object.keys(row.raw)
    .filter((key) => SETTINGS.test(key))
    .flatMap((key) => {
      const holder = new Fields(revived(row.raw[key]));
      return [...TOOL_PATHS, "body.tools"].map((path) => revived(holder.at(path)));
    })
    .filter(isFilled)
    .find((list) => list.some(isDefinition));
}

/** Inspect lists them in each model event, and they may change as a run goes on. */
function eventTools(row: Fields): unknown[] {
  return objectsIn(row.get("events")).flatMap(({ event, tools }) =>
    event === "model" ? objectsIn(tools) : [],
  );
}

/** Chat templates write them into the system prompt, one JSON object a line. */
function promptTools(opening: Turn[]): unknown[] {
  const blocks = opening.flatMap(({ content }) => [...content.matchAll(/<tools>\s*([{[][^]*?)<\/tools>/g)]);
  return blocks.flatMap(([, block]) => {
    const whole = revived(block.trim());
    return typeof whole === "string" ? block.trim().split("\n").map(revived) : whole;
  });
}

/** Undefined unless every tool could be made out, since a call to one that was missed would look unoffered. */
export function offeredTools(row: Fields, opening: Turn[]): Tool[] | undefined {
  const given = listedTools(row) ?? [
    ...eventTools(row),
    ...toolsOfSpans(row.get("spans")),
    ...promptTools(opening),
  ];
  const tools = given.map(revived).flatMap((each) => {
    const declared = isObject(each) && (each.functionDeclarations ?? each.function_declarations);
    return declared ? objectsIn(declared).map(toolOf) : toolOf(isObject(each) ? each : { name: each });
  });
  if (tools.length === 0 || tools.some(({ name }) => !/^[^{[]/.test(name))) return undefined;
  const byName = new Map<string, Tool>();
  for (const tool of tools) {
    const differs = byName.has(tool.name) && JSON.stringify(byName.get(tool.name)) !== JSON.stringify(tool);
    byName.set(tool.name, differs ? { name: tool.name } : tool);
  }
  return [...byName.values()];
}

function toolOf(item: Item): Tool {
  const [inner = item] = objectsIn(item.function ?? item.custom ?? item.toolSpec);
  const schema = revived(inner.parameters ?? inner.input_schema ?? inner.inputSchema);
  // A server of tools, or a namespace, stands for tools that it does not name.
  const isOneTool = !/^(?:mcp|namespace|tool_search)/.test(optionalText(item.type) ?? "");
  const name = isOneTool ? (optionalText(inner.name ?? item.type) ?? "") : "";
  // Some lists give a bare map of arguments, which is no schema.
  const isSchema = isObject(schema) && (typeof schema.type === "string" || isObject(schema.properties));
  return { name, description: optionalText(inner.description), ...(isSchema && { schema }) };
}
