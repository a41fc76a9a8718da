import { isObject } from "../formats/fields";
import { actions, isAction } from "./actions";
import { atif, isAtifStep } from "./atif";
import { chat, roleOf, speakerOf, usesTools } from "./chat";
import { events, isEvent } from "./events";
import type { Dialect, Item } from "./message";
import { hasToolPart, parts } from "./parts";
import { isResponsesCall, responses } from "./responses";
import { isSdkEvent, sdkEvents } from "./sdk-events";
import { hasSeveralAgents, speakers } from "./speakers";
import { hasWrittenCalls, isObservation } from "./written-calls";

const DIALECTS = [sdkEvents, atif, actions, events, parts, responses, speakers, chat];

export const dialectOf = (items: Item[]): Dialect => DIALECTS.find(({ matches }) => matches(items))!;

/** Whether a message or an item calls a tool or holds a result, outside its text. */
export const isToolUse = (item: unknown): boolean =>
  isObject(item) && (isResponsesCall(item) || isAction(item) || usesTools(item));

/** Messages or actions in which tools are called, or in which several agents take turns. */
export function isAgentRun(value: unknown): value is unknown[] {
  if (!Array.isArray(value) || !isObject(value[0])) return false;
  const items = value.filter(isObject);
  if (
    items.some(
      (item) => isToolUse(item) || isAtifStep(item) || isEvent(item) || isSdkEvent(item) || hasToolPart(item),
    )
  )
    return true;
  const messages = items.filter((item) => item.role ?? item.from ?? item.source);
  const firstReply = messages.findIndex((item) => roleOf(item) === "assistant");
  const inText = (item: Item, at: number): boolean => {
    const text = item.content ?? item.value;
    if (typeof text !== "string") return false;
    return roleOf(item) === "assistant" ? hasWrittenCalls(text) : at > firstReply && isObservation(text);
  };
  const speak = items.filter((item) => speakerOf(item) || item.speaker || item.sender);
  return (firstReply >= 0 && messages.some(inText)) || hasSeveralAgents(speak.filter(isSpeech));
}

/** A pool's samples may each name their model or their source. */
const isSpeech = (item: Item): boolean =>
  Boolean(item.role ?? item.speaker ?? item.sender) || /Message$/.test(String(item.type));
