import { stepOfMove } from "../../solution/run";
import { RowError } from "../row-error";
import { isAgentRun } from "../runs/dialects";
import { movesOfReply } from "../runs/read-run";
import type { Attempt, ReadOptions } from "../types";
import { attemptOfSteps, attemptOfText, correctnessOf, probabilities } from "./attempts";
import { asText, Fields, isObject, revived } from "./fields";
import { decodedReply } from "./json-reply";
import { usedTokens } from "./length-limit";
import { withThinking } from "./markers";
import { isMessage, isParts, replyText, unwrapped } from "./replies";
import { stopReasonOf } from "./stop-reasons";
import { isConversation, readResponse } from "./turns";

/** A list of several things, rather than the turns or the blocks of one reply. */
export function isPlainList(value: unknown): value is unknown[] {
  return Array.isArray(value) && !isConversation(value) && !isParts(value);
}

/** Each sample in a field: the items of a list, an API's choices, or the one reply that it holds. */
export function samplesIn(holder: unknown): unknown[] {
  const value = unwrapped(holder);
  // Several messages from the assistant alone are alternatives, unless they are one reply's channels.
  const isChoice = (item: unknown): boolean =>
    isObject(item) && item.role === "assistant" && item.channel === undefined;
  return isPlainList(value) || (Array.isArray(value) && value.every(isChoice)) ? value : [value];
}

/** One solution: a text, a message, a list of steps, or an object that holds one of those. */
export function attemptOf(holder: unknown, name: string, options: ReadOptions, thinking?: string): Attempt {
  const value = revived(holder);
  const attempt = replyOf(holder, value, name, options, thinking);
  if (typeof value === "string") return attempt;
  const [stopReason, tokens] = [stopReasonOf(value), isObject(value) ? usedTokens(value) : undefined];
  if (stopReason) attempt.stopReason = stopReason;
  if (tokens !== undefined) attempt.tokens = tokens;
  return attempt;
}

function replyOf(
  holder: unknown,
  value: unknown,
  name: string,
  options: ReadOptions,
  thinking?: string,
): Attempt {
  if (typeof value === "string" && name !== "steps")
    return attemptOfText(withThinking(thinking, readResponse(holder, name).text), options);
  if (isAgentRun(value)) {
    const moves = movesOfReply(value);
    return { ...attemptOfSteps(moves.map(stepOfMove)), run: { moves } };
  }
  if (typeof holder === "string" && isObject(value) && !isMessage(value) && decodedReply(holder))
    return attemptOfText(withThinking(thinking, holder), options);
  if (isPlainList(value)) return attemptOfSteps(stepsIn(value, name));
  if (name === "steps" && typeof value === "string" && /^\s*\[\s*["']/.test(value))
    throw new RowError('"steps" is text that looks like a list but cannot be read as one');
  const fields = new Fields(isMessage(value) ? undefined : value);
  // A model's reply may itself be JSON, and then it is the text.
  const attempt = fields.has("steps")
    ? attemptOfSteps(stepsIn(fields.list("steps"), `${name}.steps`))
    : attemptOfText(withThinking(thinking, readResponse(holder, name).text), options);
  if (!isObject(holder)) return attempt;
  const text = (fields.has("steps") ? fields.optionalText("text") : undefined) ?? attempt.text;
  return {
    ...attempt,
    text,
    correct: correctnessOf(fields),
    recorded: recordedScores(fields, attempt.steps),
  };
}

/** A step may be a text, a list of its sentences, or an object. */
function stepsIn(list: unknown[], name: string): string[] {
  return list.map((item, at) => {
    const place = `${name}[${at}]`;
    if (Array.isArray(item)) return item.map((part) => asText(part, place)).join(" ");
    return replyText(item, place);
  });
}

export function recordedScores(row: Fields, steps: string[]): Attempt["recorded"] {
  const scores = row.get("step_scores");
  if (scores === undefined) return undefined;
  const lists = Object.entries(isObject(scores) ? scores : { recorded: scores }).filter(
    ([, list]) => list != null,
  );
  return Object.fromEntries(
    lists.map(([model, list]) => [model, probabilities(list, `step_scores.${model}`, steps)]),
  );
}
