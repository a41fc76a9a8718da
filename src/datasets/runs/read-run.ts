import { type Move, stepOfMove } from "../../solution/run";
import type { Problem, Turn } from "../../solution/types";
import { type Fields, isObject, revived } from "../formats/fields";
import { PROBLEM_KEYS } from "../formats/format";
import type { Layout } from "../formats/layout";
import { isMessage, unwrapped } from "../formats/replies";
import { stopReasonOf } from "../formats/stop-reasons";
import { isConversation, promptOf, readPrompt, transcriptOf } from "../formats/turns";
import { RowError } from "../row-error";
import type { Example, ReadOptions } from "../types";
import { hasEncodedCalls, roleOf } from "./chat";
import { dialectOf, isAgentRun } from "./dialects";
import { isKeyedByMessage, labelledRun, RUN_LABEL_KEYS } from "./labels";
import { type Item, objectsIn } from "./message";
import { movesIn } from "./moves";
import { listedTools, offeredTools } from "./offered-tools";
import { isPlainRollout, messagesOfRollout } from "./plain-rollouts";
import { responses } from "./responses";
import { hasWrittenCalls, messagesOfText } from "./written-calls";

const TASK_KEYS = [...PROBLEM_KEYS, "task", "problem_statement", "goal"];
const REPLY_KEYS = ["response", "completion", "output"];

/** The messages in a field: a list of them, one reply, or a rollout that was decoded as one text. */
export function itemsIn(holder: unknown): Item[] {
  const value = unwrapped(holder);
  if (
    typeof value === "string" ||
    (typeof holder === "string" && !isConversation(value) && !isAgentRun(value) && !isMessage(value))
  ) {
    const text = holder as string;
    const turns = transcriptOf(text);
    const messagesIn = (said: string): Item[] => messagesOfRollout(said) ?? messagesOfText(said);
    if (!turns) return messagesIn(text);
    return turns.flatMap((turn) => (turn.role === "assistant" ? messagesIn(turn.content) : [{ ...turn }]));
  }
  if (isObject(value)) {
    const { message, output, content } = value;
    if (value.role) return [value];
    return Array.isArray(output)
      ? objectsIn(output)
      : objectsIn(message ?? (isMessage(content) ? content : value));
  }
  const items = objectsIn(Array.isArray(value) ? value.map(revived) : value);
  const areBlocks = items.some(({ type }) => type === "tool_use") && items.every(({ role }) => !role);
  return areBlocks ? [{ role: "assistant", content: items }] : items;
}

/** Whether a field holds tool calls or several agents, in any form. */
export function holdsRun(holder: unknown): boolean {
  if (typeof holder === "string" && typeof revived(holder) === "string")
    return hasWrittenCalls(holder) || isPlainRollout(holder);
  return holder != null && isAgentRun(itemsIn(holder));
}

/** The field that makes this row a run, if any does. */
export function runPathIn(row: Fields, layout: Layout, options: ReadOptions): string | undefined {
  const { response = [], rejected, samples } = layout.fields;
  if (rejected ?? samples) return undefined;
  const paths = [...new Set([...(layout.runs ?? []), ...response])].filter(
    (path) => row.at(path) !== undefined,
  );
  const found = paths.find((path) => holdsRun(row.at(path)));
  if (found) return found;
  // A run in which no tool happens to be called is known by the company it keeps.
  const isRun =
    options.turns ||
    layout.areAllRuns ||
    (layout.runs && listedTools(row)) ||
    isKeyedByMessage(row.get(...RUN_LABEL_KEYS));
  return isRun ? paths.find((path) => isConversation(revived(row.at(path)))) : undefined;
}

export function readRun(
  row: Fields,
  path: string,
  layout: Layout,
  options: ReadOptions,
): Omit<Example, "id"> {
  const items = wholeLog(row, path, layout);
  const { opening, moves, isChat } = movesIn(items);
  if (moves.length === 0) throw new RowError(`"${path}" has no message from an agent`);
  const hasTask = opening.some(({ role }) => role === "user");
  const told = hasTask && !options.mapping?.prompt ? promptOf(opening) : taskOf(row, path, layout, opening);
  // An agent that greets first is told its task in the answer.
  const answer = moves[0].evidence.find(({ source }) => source === "user");
  const asked =
    told.problem === "" && answer ? promptOf([...opening, { role: "user", content: answer.text }]) : told;
  const isWhole = isChat && hasTask && Array.isArray(revived(row.at(path)));
  const attempt = labelledRun(row, items, moves, moves.map(stepOfMove), options);
  const stopReason = stopReasonOf(items.at(-1));
  if (stopReason) attempt.stopReason = stopReason;
  if (items.some(hasEncodedCalls)) {
    const steps = moves.map((move) =>
      stepOfMove(hasEncodedCalls(items[move.message]) ? { ...move, calls: [] } : move),
    );
    attempt.former = { text: steps.join("\n\n"), steps };
  }
  return {
    ...asked,
    kind: "solution",
    attempts: [attempt],
    run: {
      moves,
      tools: offeredTools(row, asked.conversation ?? opening),
      original: isWhole ? { messages: items, tools: listedTools(row) } : undefined,
    },
  };
}

/** A request's messages and its reply may stand in two fields. */
function wholeLog(row: Fields, path: string, layout: Layout): Item[] {
  const own = itemsIn(row.at(path));
  if (!dialectOf(own).isChat) return own;
  const others = (paths: string[]): unknown[] =>
    paths.flatMap((each) => (each === path ? [] : [revived(row.at(each))])).filter((value) => value != null);
  const isReply = (item: Item): boolean =>
    responses.read(item)?.role === "assistant" || roleOf(item) === "assistant";
  if (own.length > 0 && isReply(own[0])) {
    const before = others([...(layout.fields.prompt ?? []), "messages", "input", "request.messages"]).find(
      (value) => isConversation(value) || isAgentRun(value),
    );
    return [...(before ? itemsIn(before) : []), ...own];
  }
  const isWaiting = own.length > 0 && !isReply(own.at(-1)!);
  // Inspect's `output` repeats the last reply.
  const [reply] = isWaiting && !row.has("epoch") ? others(REPLY_KEYS) : [];
  if (reply === undefined) return own;
  const after = itemsIn(reply);
  const said = movesIn(after).moves.map(stepOfMove).join();
  const isRepeated = !said || said === movesIn(own).moves.map(stepOfMove).at(-1);
  return isRepeated ? own : [...own, ...after];
}

/** The task of a log that does not open with it. */
function taskOf(row: Fields, path: string, layout: Layout, opening: Turn[]): Problem {
  const name = [...(layout.fields.prompt ?? []), ...TASK_KEYS].find(
    (each) => each !== path && (typeof row.at(each) === "string" || isConversation(row.at(each))),
  );
  // SWE-agent keeps its prompts apart from its steps.
  const history = path === "history" ? [] : movesIn(objectsIn(row.get("history"))).opening;
  if (!name) return history.some(({ role }) => role === "user") ? promptOf(history) : { problem: "" };
  const asked = readPrompt(row.at(name), name);
  const system = [
    ...opening,
    { role: "system" as const, content: row.optionalText("instructions", "system") ?? "" },
  ].filter(({ role, content }) => role === "system" && content);
  return asked.conversation ? asked : promptOf([...system, { role: "user", content: asked.problem }]);
}

/** One of a pair's or a pool's answers that calls tools: its messages since the user last spoke. */
export function movesOfReply(holder: unknown): Move[] {
  const { moves } = movesIn(itemsIn(holder));
  const asked = moves
    .slice(0, -1)
    .findLastIndex(({ evidence }) => evidence.some(({ source }) => source === "user"));
  return moves.slice(asked + 1);
}
