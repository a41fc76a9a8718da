import { RowError } from "../row-error";
import type { Attempt, Example, ReadOptions } from "../types";
import { attemptOfText } from "./attempts";
import type { Fields } from "./fields";
import { type Format, PROBLEM_KEYS } from "./format";
import { CONVERSATION_KEYS, isConversation, promptOf, readPrompt, responseText, turnsOf } from "./turns";

const CHOSEN = ["chosen", "bon_best", "chosen_response", "response_chosen"];
const REJECTED = ["rejected", "reject", "loser_list", "rejected_response", "response_rejected"];
const FIRST = ["response_a", "answer_a", "output_a", "conversation_a", "response_1", "response1", "a"];
const SECOND = ["response_b", "answer_b", "output_b", "conversation_b", "response_2", "response2", "b"];

/** Chosen against rejected; RM-Bench and RMB have several on a side. */
export const chosenAndRejected: Format = {
  name: "Preference pairs",
  matches: (row) => row.keyOf(...CHOSEN) !== undefined && row.keyOf(...REJECTED) !== undefined,
  read: (row, options) => ({
    kind: "preference",
    ...sharedPrompt(row, CHOSEN),
    attempts: [
      ...sideOf(row.get(...CHOSEN), "chosen", options),
      ...sideOf(row.get(...REJECTED), "rejected", options),
    ],
  }),
};

export const aAndB: Format = {
  name: "A/B pairs",
  matches: (row) => row.keyOf(...FIRST) !== undefined && row.keyOf(...SECOND) !== undefined,
  read(row, options) {
    const winner = /^(?:model_|response_)?([ab])$/i.exec(
      row.optionalText("winner", "preference", "label") ?? "",
    )?.[1];
    const attempts = [FIRST, SECOND].map((keys, at): Attempt => {
      const attempt = attemptOfText(responseText(row.get(...keys), row.keyOf(...keys)!), options);
      return winner
        ? { ...attempt, side: "ab"[at] === winner.toLowerCase() ? "chosen" : "rejected" }
        : attempt;
    });
    return { kind: "preference", ...sharedPrompt(row, FIRST), attempts };
  },
};

export function sideOf(value: unknown, side: "chosen" | "rejected", options: ReadOptions): Attempt[] {
  const responses = Array.isArray(value) && !isConversation(value) ? value : [value];
  if (responses.length === 0) throw new RowError(`"${side}" is an empty list`);
  return responses.map((response) => ({ ...attemptOfText(responseText(response, side), options), side }));
}

/** In a field of its own, or repeated at the start of both sides. */
function sharedPrompt(row: Fields, firstSide: string[]): Pick<Example, "problem" | "conversation"> {
  const first = row.get(...firstSide);
  const earlier = isConversation(first) ? turnsOf(first, firstSide[0]).slice(0, -1) : [];
  if (earlier.length > 0) return promptOf(earlier);
  const key = row.keyOf(...CONVERSATION_KEYS, ...PROBLEM_KEYS) ?? "prompt";
  return readPrompt(row.get(key), key);
}
