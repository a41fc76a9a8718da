import { RowError } from "../row-error";
import { attemptOfText, correctnessOf } from "./attempts";
import type { Format } from "./format";
import { CONVERSATION_KEYS, isConversation, promptOf, turnsOf } from "./turns";

/** OpenAI messages or ShareGPT: the last assistant turn is the solution. */
export const chat: Format = {
  name: "Chat messages",
  matches: (row) => isConversation(row.get(...CONVERSATION_KEYS)),
  read(row, options) {
    const key = row.keyOf(...CONVERSATION_KEYS)!;
    const turns = turnsOf(row.get(key), key);
    const reply = row.optionalText("response", "output", "completion");
    if (reply !== undefined && turns.at(-1)?.role === "user")
      turns.push({ role: "assistant", content: reply });
    const last = turns.findLastIndex((turn) => turn.role === "assistant");
    if (last < 0) throw new RowError("the conversation has no assistant turn");
    const attempt = { ...attemptOfText(turns[last].content, options), correct: correctnessOf(row) };
    return { kind: "solution", ...promptOf(turns.slice(0, last)), attempts: [attempt] };
  },
};
