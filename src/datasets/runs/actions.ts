import type { ToolCall } from "../../solution/run";
import { isObject } from "../formats/fields";
import { callOf } from "./calls";
import { type Dialect, type Item, objectsIn, optionalText, textOf } from "./message";

export const isAction = (item: Item): boolean =>
  !item.role &&
  (("action" in item && "observation" in item) || ("model_output" in item && "observations" in item));

/** Steps of a thought, an action and what was then observed, as SWE-agent, smolagents and ReAct agents log them. */
export const actions: Dialect = {
  matches: (items) => items.some(isAction),
  read(item) {
    const { task, thought, response, model_output, action, action_input, tool_calls } = item;
    if (typeof task === "string" && !isAction(item)) return { role: "user", text: task };
    const observation = item.observation ?? item.observations;
    const calls = (action == null ? objectsIn(tool_calls) : [action]).flatMap((each) =>
      actionCalls(each, action_input),
    );
    return {
      role: "assistant",
      text: (optionalText(thought ?? response ?? model_output ?? item.plan) ?? "").trim(),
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
