import type { ToolCall } from "../../solution/run";
import { isObject } from "../formats/fields";
import { callOf } from "./calls";
import { type Dialect, type Item, optionalText, textOf } from "./message";

export const isAction = (item: Item): boolean => !item.role && "action" in item && "observation" in item;

/** Steps of a thought, an action and what was then observed, as SWE-agent and ReAct agents log them. */
export const actions: Dialect = {
  matches: (items) => items.some(isAction),
  read({ thought, response, action, action_input, observation }) {
    const calls = actionCalls(action, action_input);
    return {
      role: "assistant",
      text: (optionalText(thought ?? response) ?? "").trim(),
      calls,
      results:
        observation == null || (calls.length === 0 && !observation) ? [] : [{ text: textOf(observation) }],
    };
  },
};

function actionCalls(action: unknown, input: unknown): ToolCall[] {
  if (isObject(action)) return [{ ...callOf(action), isText: true }];
  const command = textOf(action).trim();
  if (!command) return [];
  if (input != null) return [{ name: command, arguments: textOf(input), isText: true }];
  const name = /^[\w./-]*/.exec(command)![0];
  return [
    { name: name || "run", arguments: command.slice(name.length).trim(), isText: true, isBuiltIn: true },
  ];
}
