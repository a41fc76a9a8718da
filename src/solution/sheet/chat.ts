import type { Line } from "../lines";
import type { ParsedSolution } from "../parse";
import type { Span, Turn } from "../types";
import { type Sheet, solutionBelow } from "./part";

const speaker = (names: string): RegExp =>
  new RegExp(
    String.raw`^(?:> ?)?(?:#+ +)?[*_[]{0,2}(?:\p{Extended_Pictographic}\ufe0f? ?)?(?:${names})(?: said)?(?::[*_]{0,2}|[*_\]]{1,2}:?|$)\s*`,
    "iu",
  );
const SPEAKERS: [Turn["role"], RegExp][] = [
  ["system", speaker("system")],
  ["user", speaker("user|human|you|me")],
  [
    "assistant",
    speaker(
      String.raw`assistant|ai|model|bot|(?:chatgpt|gpt|claude|gemini|deepseek|(?:github )?copilot|qwen|llama|grok)(?:[- ]?\d[\w.-]*)?`,
    ),
  ],
];

interface Said extends Span {
  role: Turn["role"];
  opening: Line;
}

/** Each reply of a pasted chat, as the solution of the message before it. Empty for a text that is no chat. */
export function asChat(sheet: Sheet): ParsedSolution[] {
  const turns = turnsOf(sheet);
  if (turns.find(({ role }) => role !== "system")?.role !== "user") return [];
  const said = turns.map(({ role, start, end }) => ({ role, content: sheet.text.slice(start, end) }));
  return turns.flatMap((turn, at) => {
    const asked = turns[at - 1];
    if (turn.role !== "assistant" || asked?.role !== "user") return [];
    const parsed = solutionBelow(sheet, asked, turn, { start: asked.opening.start, end: turn.end });
    const hasHistory = said.slice(0, at).some(({ role }) => role === "assistant");
    return hasHistory ? { ...parsed, conversation: said.slice(0, at) } : parsed;
  });
}

function turnsOf({ lines }: Sheet): Said[] {
  const turns: Said[] = [];
  for (const line of lines) {
    const [role, pattern] = SPEAKERS.find(([, each]) => each.test(line.masked)) ?? [];
    const last = turns.at(-1);
    if (role && (role !== "system" || !last)) {
      const start = line.start + pattern!.exec(line.masked)![0].length;
      turns.push({ role, opening: line, start, end: line.end });
    } else if (last) {
      if (last.start >= last.end) last.start = line.start;
      last.end = line.end;
    }
  }
  return turns;
}
