import { fingerprint } from "../support/hash";

export interface Tool {
  name: string;
  description?: string;
  /** The JSON Schema of its arguments, if it has one. */
  schema?: unknown;
}

export interface ToolCall {
  id?: string;
  /** Empty where a call written in the text could not be made out. */
  name: string;
  /** As the agent wrote them; an object in the file is given as JSON. */
  arguments: string;
  /** The tool takes plain text, such as a shell command or a patch, and not JSON. */
  isText?: boolean;
  /** The harness's own, so a list of tools need not name it. */
  isBuiltIn?: boolean;
}

/** What came back after a step. It is read, and never rated. */
export interface Evidence {
  source: "tool" | "user" | "system";
  text: string;
  /** Which of the step's calls it answers. */
  call?: number;
  /** The file's own word on whether the call failed. */
  isError?: boolean;
}

/** One assistant message: one step. */
export interface Move {
  /** Its index among the file's messages. */
  message: number;
  /** Where several agents take turns, which one. */
  actor?: string;
  thinking?: string;
  /** Without the calls that were written in it. */
  said: string;
  calls: ToolCall[];
  evidence: Evidence[];
}

/** An agent's run. The task is the problem, and each move is the step of the same number. */
export interface AgentRun {
  moves: Move[];
  /** The tools on offer; unset where the file does not list them. */
  tools?: Tool[];
  /** The file's own messages and tools, if they are in a chat API's shape, for exports to keep whole. */
  original?: { messages: unknown[]; tools?: unknown };
}

export const callText = ({ name, arguments: given }: ToolCall): string => `${name}(${given})`;

/** A move as the text of a step: its thinking, its words, and then its calls. */
export function stepOfMove({ actor, thinking, said, calls }: Move): string {
  const text = [thinking, said, ...calls.map(callText)].filter((part) => part?.trim()).join("\n\n");
  return (actor ? `${actor}: ` : "") + (text || "(an empty message)");
}

/** At most about `length` characters of a long text: its start and its end, and how much is left out. */
export function shortened(text: string, length: number): string {
  if (text.length <= length) return text;
  const [head, tail] = [Math.ceil(length * 0.75), Math.floor(length * 0.25)];
  return `${text.slice(0, head)}\n[${text.length - length} characters left out]\n${text.slice(text.length - tail)}`;
}

const resultKeys = new WeakMap<Move, string>();

/** A fingerprint of all that came back after a move; empty if nothing did. Label logs store it. */
function resultKey(move: Move): string {
  if (move.evidence.length === 0) return "";
  if (!resultKeys.has(move))
    resultKeys.set(move, fingerprint(...move.evidence.flatMap(({ source, text }) => [source, text])));
  return resultKeys.get(move)!;
}

/** One for each step of a run, and none for any other solution. A solution may carry them in place of its run. */
export function resultsOf({ run, results }: { run?: AgentRun; results?: string[] }): string[] {
  return results ?? run?.moves.map(resultKey) ?? [];
}
