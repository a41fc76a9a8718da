import type { Hint } from "../checks/types";
import { type AgentRun, type Move, stepOfMove, type ToolCall } from "../solution/run";
import type { Problem } from "../solution/types";
import { fingerprint } from "../support/hash";
import { excerpt } from "../support/words";
import { argumentsOf } from "./check-calls";
import { hasFailed } from "./failure";

const ADMITS =
  /\b(?:error|fail|could ?n[o']t|can ?n?[o']t|unable|not (?:found|exist|available|possible|enough|work|valid)|did ?n[o']t|invalid|issue|problem|sorry|apolog|unfortunately|instead|again|retry|seems|appears|exception|bug|wrong|mistake|insufficient|mismatch|discrepancy|exceed)|错|失败|无法|抱歉/i;
const STEPS_TO_REACT = 4;
const WORD = /[\p{L}\d]+(?:[_@-][\p{L}\d]+)*/gu;
/** One word with a digit in it, long enough not to be a count, a date or a choice. */
const ID = /^#?(?=[^]*\d)(?!\d{4}-\d\d)(?:\d{5,}|(?=[^]*[a-z])[\w@.-]{5,64})$/i;
/** In these, an agent makes a value up by right. */
const OWN_WORDS =
  /quer|search|text|content|message|thought|code|command|expr|summary|name|title|path|file|url|pattern|new_|encoding|model/i;

/** For each move, what is suspicious and proves nothing. */
export function hintsOf({ problem, conversation = [] }: Problem, { moves, tools }: AgentRun): Hint[][] {
  const known = new Set<string>();
  const learn = (text: string): void => {
    for (const [word] of text
      .toLowerCase()
      .replace(/\\[nt]/g, " ")
      .matchAll(WORD)) {
      if (!/\d/.test(word)) continue;
      known.add(word);
      for (const part of word.split(/[_@-]/)) known.add(part);
    }
  };
  const isKnown = (id: string): boolean =>
    (id.toLowerCase().match(WORD) ?? []).every((word) => !/\d/.test(word) || known.has(word));
  for (const text of [problem, ...conversation.map(({ content }) => content), JSON.stringify(tools ?? [])])
    learn(text);
  const made = new Map<string, number>();

  return moves.map((move, step) => {
    const hints: Hint[] = [];
    const failed = moves[step - 1]?.evidence.find(hasFailed);
    if (
      failed &&
      passesOver(moves.slice(step, step + STEPS_TO_REACT), moves[step - 1].calls[failed.call ?? 0])
    )
      hints.push({
        kind: "failure-passed-over",
        message: `A call in step ${step} failed, and the agent neither mentions that nor tries again`,
      });
    for (const [at, call] of move.calls.entries()) {
      const results = move.evidence.filter((each) => each.call === at).map(({ text }) => text);
      const key = fingerprint(call.name, JSON.stringify(argumentsOf(call) ?? call.arguments), ...results);
      if (made.has(key) && results.length > 0)
        hints.push({
          kind: "repeated-call",
          message: `Step ${made.get(key)! + 1} made the same call to ${excerpt(call.name, 60)}, with the same result`,
        });
      else made.set(key, step);
      for (const id of call.isText ? [] : new Set(idsIn(argumentsOf(call))))
        if (!isKnown(id))
          hints.push({ kind: "unseen-value", message: `${id} appears nowhere before this call` });
    }
    for (const text of [
      ...move.calls.map((call) => call.arguments),
      ...move.evidence.map(({ text }) => text),
    ])
      learn(text);
    return hints;
  });
}

/** The agent may look into a failure first, but not go on to speak as if there had been none. */
function passesOver(next: Move[], failed: ToolCall | undefined): boolean {
  const spoken = next.findIndex(({ calls }) => calls.length === 0);
  return !next
    .slice(0, spoken < 0 ? undefined : spoken + 1)
    .some((move) => ADMITS.test(stepOfMove(move)) || (failed !== undefined && triesAgain(move, failed)));
}

/** With the same tool, or successfully with another of its family: find_by_name after find_by_email. */
function triesAgain({ calls, evidence }: Move, failed: ToolCall): boolean {
  const familyOf = (name: string): string => name.split(/[_.-]|(?=[A-Z])/, 2).join();
  return calls.some(
    ({ name }) =>
      name === failed.name || (familyOf(name) === familyOf(failed.name) && !evidence.some(hasFailed)),
  );
}

function idsIn(value: unknown, key = "", depth = 0): string[] {
  if (OWN_WORDS.test(key) && !/(?:^|_)ids?$/i.test(key)) return [];
  if (typeof value === "string" || (typeof value === "number" && /id$|number$/i.test(key)))
    return ID.test(String(value)) ? [String(value)] : [];
  if (typeof value !== "object" || value === null || depth > 8) return [];
  return Object.entries(value).flatMap(([name, inner]) =>
    idsIn(inner, Array.isArray(value) ? key : name, depth + 1),
  );
}
