import { RowError } from "../row-error";
import { attemptOfSteps } from "./attempts";
import { Fields } from "./fields";
import type { Format } from "./format";
import { CONVERSATION_KEYS, isConversation, turnsOf } from "./turns";

/** Each user turn is a step, and each reply is + or -. The first turn holds the problem too. */
export const rlhflow: Format = {
  name: "RLHFlow",
  fields: { prompt: CONVERSATION_KEYS, response: CONVERSATION_KEYS, labels: CONVERSATION_KEYS },
  matches(row) {
    const turns = row.get(...CONVERSATION_KEYS);
    if (!isConversation(turns)) return false;
    const replies = (turns as unknown[])
      .slice(1, 3)
      .map((turn) => new Fields(turn).optionalText("content", "value"));
    return replies.some((reply) => /^[+-]$/.test(reply?.trim() ?? ""));
  },
  read(row) {
    const turns = turnsOf(row.get(...CONVERSATION_KEYS), "conversations").filter(
      (turn) => turn.role !== "system",
    );
    const steps = turns.filter((_, at) => at % 2 === 0).map((turn) => turn.content);
    const labels = steps.map((_, at) => {
      const reply = turns[at * 2 + 1]?.content.trim();
      if (reply !== "+" && reply !== "-") throw new RowError(`step ${at + 1} is not answered with + or -`);
      return reply === "+" ? 1 : -1;
    });
    const cut = firstStepStart(steps[0]);
    const attempt = attemptOfSteps([steps[0].slice(cut).trim(), ...steps.slice(1)], labels);
    return { kind: "solution", problem: steps[0].slice(0, cut).trim(), attempts: [attempt] };
  },
};

/** Only a space parts them, so without a marker the problem is taken to end with its question. */
function firstStepStart(turn: string): number {
  const marker = turn.search(/\bStep 1\b/);
  if (marker >= 0) return marker;
  const end = /\?\s+(?=\S)/.exec(turn) ?? /\n\s*(?=\S)/.exec(turn) ?? /\.\$?\s+(?=\S)/.exec(turn);
  return end ? end.index + end[0].length : 0;
}
