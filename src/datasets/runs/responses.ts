import { callOf, resultOf } from "./calls";
import { chat } from "./chat";
import { type Dialect, type Item, joined, objectsIn, optionalText, textOf } from "./message";

const typeOf = (item: Item): string => (item.role ? "" : (optionalText(item.type) ?? ""));

export const isResponsesCall = (item: Item): boolean => /_call(?:_output)?$/.test(typeOf(item));

/** OpenAI's Responses items. A reply's reasoning, words and calls are items of their own, and make one step. */
export const responses: Dialect = {
  isChat: true,
  matches: (items) => items.some((item) => isResponsesCall(item) || typeOf(item) === "reasoning"),
  read(item) {
    const type = typeOf(item);
    const piece = { role: "assistant", isPiece: true } as const;
    if (type === "reasoning") {
      const said = (blocks: unknown): string => joined(objectsIn(blocks).map((block) => textOf([block])));
      return { ...piece, thinking: said(item.content) || said(item.summary) };
    }
    if (type.endsWith("_call_output")) return { role: "tool", results: [resultOf(item)] };
    if (/^(?:function|tool|custom_tool)_call$/.test(type)) return { ...piece, calls: [callOf(item)] };
    if (type.endsWith("_call")) {
      // The API's own tools carry their result in the call.
      const call = callOf({
        ...item,
        name: item.name ?? type.replace(/_call$/, ""),
        arguments: item.arguments ?? item.action ?? item.code ?? item.queries,
      });
      const output = item.output ?? item.outputs ?? item.results;
      const hasResult = output != null || item.error != null;
      return {
        ...piece,
        calls: [{ ...call, isText: true, isBuiltIn: true }],
        results: hasResult ? [resultOf({ id: call.id, output, error: item.error })] : [],
      };
    }
    if (!item.role) return undefined;
    const message = chat.read(item)!;
    return { ...message, isPiece: message.role === "assistant" };
  },
};
