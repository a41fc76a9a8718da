import { type Evidence, type Move, stepOfMove } from "../../solution/run";
import type { Turn } from "../../solution/types";
import { dialectOf } from "./dialects";
import { type Item, joined, type Message, objectsIn, type Result } from "./message";

export interface Played {
  /** What was said before the first move. */
  opening: Turn[];
  moves: Move[];
  isChat: boolean;
}

/** A log's items as moves, each with all that came back before the next. */
export function movesIn(items: Item[]): Played {
  const dialect = dialectOf(items);
  const opening: Turn[] = [];
  const moves: Move[] = [];
  const byId = new Map<string, Move>();
  for (const [at, item] of items.entries()) {
    const message = item.is_demo ? undefined : dialect.read(item);
    if (!message) continue;
    const { role, text = "", calls = [], results = [] } = message;
    // A streamed reply may be logged block by block, under one id.
    const isSameReply =
      typeof item.id === "string" &&
      item.id === items[at - 1]?.id &&
      Array.isArray(item.content) &&
      !message.actor;
    if (role === "assistant") speak(moves, isSameReply ? { ...message, isPiece: true } : message, at);
    const last = moves.at(-1);
    for (const { id } of calls) if (id) byId.set(id, last!);
    for (const result of results) {
      // A result may come after later moves, where calls run side by side.
      const move = (result.id && byId.get(result.id)) || last;
      if (move) move.evidence.push(evidenceOf(result, move));
      else
        opening.push({
          role: opening.some((turn) => turn.role === "user") ? "system" : "user",
          content: result.text,
        });
    }
    if (role === "assistant" || role === "tool" || !text.trim()) continue;
    if (last) last.evidence.push({ source: role, text });
    else opening.push({ role, content: text });
  }
  return { opening, moves, isChat: dialect.isChat === true };
}

function speak(
  moves: Move[],
  { actor, thinking, text = "", calls = [], isPiece }: Message,
  at: number,
): void {
  const last = moves.at(-1);
  if (!isPiece || !last || last.evidence.length > 0) {
    moves.push({
      message: at,
      ...(actor && { actor }),
      ...(thinking && { thinking }),
      said: text,
      calls: [...calls],
      evidence: [],
    });
    return;
  }
  if (thinking) last.thinking = joined([last.thinking, thinking]);
  last.said = joined([last.said, text]);
  last.calls.push(...calls);
}

/** With no id, a result answers the first call to its tool that has none yet. */
function evidenceOf({ id, name, text, isError }: Result, { calls, evidence }: Move): Evidence {
  const open = [...calls.keys()].filter((at) => !evidence.some(({ call }) => call === at));
  const call =
    (id === undefined ? undefined : [...open, ...calls.keys()].find((at) => calls[at].id === id)) ??
    open.find((at) => calls[at].name === name) ??
    open[0];
  return {
    source: "tool",
    text,
    ...(call !== undefined && { call }),
    ...(isError !== undefined && { isError }),
  };
}

/** A message that calls a tool or holds a result, as plain text, for where no whole run is read. */
export function textOfToolUse(item: unknown): string {
  const { opening, moves } = movesIn(objectsIn(item));
  return joined([...opening.map(({ content }) => content), ...moves.map(stepOfMove)]);
}
