import { isObject } from "../formats/fields";
import { type Dialect, type Item, optionalText, textOf } from "./message";

export const isEvent = ({ source, action, observation }: Item): boolean =>
  /^(?:user|agent|environment)$/.test(String(source)) &&
  (typeof action === "string") !== (typeof observation === "string");

/** OpenHands' events, in which an action and its observation are items of their own. */
export const events: Dialect = {
  matches: (items) => items.some(isEvent),
  read({ id, source, action, cause, message, content, args, observation }) {
    const { thought, ...given } = isObject(args) ? args : ({} as Item);
    if (typeof action !== "string") {
      const isAnswer = cause != null && !/^(?:recall|agent_state_changed|null)$/.test(String(observation));
      const result = {
        id: optionalText(cause),
        text: textOf(content),
        isError: observation === "error" || undefined,
      };
      return isAnswer ? { role: "tool", results: [result] } : undefined;
    }
    const said = textOf(given.content ?? message);
    if (action === "system") return { role: "system", text: said };
    if (source !== "agent") return action === "message" ? { role: "user", text: said } : undefined;
    if (action === "message") return { role: "assistant", text: said };
    if (action === "finish") return { role: "assistant", text: textOf(given.final_thought || message) };
    // The events name the harness's actions, and not the tools that the model was offered.
    const call = { id: optionalText(id), name: action, arguments: JSON.stringify(given), isBuiltIn: true };
    return { role: "assistant", text: optionalText(thought), calls: [call] };
  },
};
