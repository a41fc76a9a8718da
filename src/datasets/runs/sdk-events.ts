import { isObject } from "../formats/fields";
import { callOf, resultOf } from "./calls";
import { chat } from "./chat";
import { type Dialect, type Item, joined, objectsIn, optionalText, textOf } from "./message";

export const isSdkEvent = ({ kind, source }: Item): boolean =>
  typeof kind === "string" && typeof source === "string" && /Event$|^Condensation|Observation$/.test(kind);

const said = (blocks: unknown): string =>
  typeof blocks === "string" ? blocks : joined(objectsIn(blocks).map((block) => textOf([block])));

/** The events of OpenHands' SDK. Calls that one reply makes side by side are events of their own. */
export const sdkEvents: Dialect = {
  matches: (items) => items.some(isSdkEvent),
  read(item) {
    const { kind, source, tool_name: name, tool_call_id, observation } = item;
    if (kind === "SystemPromptEvent") return { role: "system", text: said(item.system_prompt) };
    if (kind === "MessageEvent" && isObject(item.llm_message))
      return chat.read({ role: source === "agent" ? "assistant" : "user", ...item.llm_message });
    if (kind === "ActionEvent") {
      // `tool_call` is what the model wrote, and `action` what the harness made of it.
      const { kind: _kind, ...action } = isObject(item.action) ? item.action : ({} as Item);
      const call = callOf({ name, arguments: action, ...(item.tool_call as Item), tool_call_id });
      const thinking =
        optionalText(item.reasoning_content) ??
        joined(objectsIn(item.thinking_blocks).map((block) => optionalText(block.thinking)));
      return { role: "assistant", text: said(item.thought), thinking, calls: [call], isPiece: true };
    }
    if (tool_call_id == null) return undefined;
    const seen = isObject(observation) ? observation : {};
    const content = Array.isArray(seen.content)
      ? said(seen.content)
      : (seen.content ?? seen.output ?? observation);
    const error = item.error ?? item.rejection_reason;
    return {
      role: "tool",
      results: [resultOf({ tool_call_id, name, content, error, is_error: seen.is_error })],
    };
  },
};
