import { isObject } from "../../support/is-object";

// The Berkeley Function Calling Leaderboard's `inference_log` as a chat. It has an object for each of the user's
// turns, with a list for each of the model's steps, and between them lists that hold the tools' state.

type Item = Record<string, unknown>;

const objects = (value: unknown): Item[] => [value].flat().filter(isObject);
const isTurn = (item: unknown): item is Item => isObject(item) && "begin_of_turn_query" in item;

export const isBfclLog = (items: unknown[]): boolean => isTurn(items[0]) || isTurn(items[1]);

export function chatOfBfcl(log: unknown[]): Item[] {
  return log.filter(isTurn).flatMap((turn) => [
    ...objects(turn.begin_of_turn_query),
    ...Object.keys(turn)
      .filter((key) => /^step_\d+$/.test(key))
      .sort((a, b) => Number(a.slice(5)) - Number(b.slice(5)))
      .flatMap((key) => messagesOfStep(objects(turn[key]))),
  ]);
}

function messagesOfStep(entries: Item[]): Item[] {
  const decoded = entries.flatMap(({ model_response_decoded: calls }) => (Array.isArray(calls) ? calls : []));
  return entries.flatMap((entry): Item[] => {
    if (entry.role !== "assistant") return entry.role === "tool" ? [entry] : [];
    const { content } = entry;
    if (Array.isArray(content)) {
      const calls = objects(content).flatMap((call) => Object.entries(call));
      const said = content.filter((each) => typeof each === "string").join("\n");
      return [
        { ...entry, content: said, tool_calls: calls.map(([name, given]) => ({ name, arguments: given })) },
      ];
    }
    // A prompted model writes its calls as Python, which the harness has taken apart.
    const tool_calls = decoded.flatMap((call) => {
      const [, name, input] = /^([\w.]+)\((.*)\)$/s.exec(String(call)) ?? [];
      return name ? [{ type: "custom_tool_call", name, input }] : [];
    });
    const isOnlyCalls = tool_calls.length > 0 && /^\s*\[[^]*\]\s*$/.test(String(content));
    const isTagged = String(content).includes("<tool_call>");
    return [isTagged ? entry : { ...entry, content: isOnlyCalls ? "" : content, tool_calls }];
  });
}
