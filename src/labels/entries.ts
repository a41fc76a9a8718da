import { earlierTurns, imageName } from "../solution/problem";
import type { Problem } from "../solution/types";
import { refuseNewerVersion } from "../support/format-version";
import type { Authored, Preference, StepMark } from "./types";

export const LOG_VERSION = 3;
/** Each line has the lowest version that can hold it, so that earlier releases read a log for as long as they can. */
export const VERSION_WITH = { context: 2, answers: 3 };

/** How a line names its problem. */
interface Named extends Omit<Problem, "problem"> {
  /** The problem's images and earlier turns are named too, if it has any. The first release named neither. */
  whole?: true;
  /** The row's id, or its number, when the line was written. */
  place?: string;
}

/** Labels the last of `steps`. In a long solution, `after` names a step already in the log and `steps` go on from it. */
export interface StepEntry extends StepMark, Named {
  kind: "step";
  problem?: string;
  after?: string;
  steps: string[];
  /** In an agent's run, for each of `steps`, a fingerprint of what came back. */
  results?: string[];
}

export interface FlagEntry extends Named {
  kind: "flag";
  /** null takes back what the labeller said before. */
  flagged: boolean | null;
  problem: string;
}

export interface PreferenceEntry extends Named {
  kind: "preference";
  verdict: Preference | null;
  problem: string;
  responses: [string, string];
}

/** A person's blind answer on a sample that Misstep drew, to verify a column. */
export interface AnswerEntry extends Named {
  kind: "answer";
  column: string;
  /** The fingerprint of the question as it then stood. It also seeds the draw. */
  question: string;
  /** The sample's key. */
  sample: string;
  /** Null says that the person cannot tell. A line without it takes the answer back. */
  value?: boolean | string | number | null;
}

export type Statement = StepEntry | FlagEntry | PreferenceEntry | AnswerEntry;

/** One line of the log. */
export type Entry = { version: number } & Authored & Statement;

/** A problem as a line holds it. One that has only words is in version 1, so that the first release can read it. */
export function loggedProblem(asked: Problem): { version: number; whole: true } & Problem {
  const conversation =
    earlierTurns(asked).length > 0
      ? asked.conversation!.map(({ role, content }) => ({ role, content }))
      : undefined;
  const images = asked.images?.length ? asked.images.map(imageName) : undefined;
  return {
    version: (conversation ?? images) ? VERSION_WITH.context : 1,
    whole: true,
    problem: asked.problem,
    conversation,
    images,
  };
}

const ENTRY_START = '{"version":';
const GIT_CONFLICT_MARKER = /^(?:<{7}|={7}|>{7}|\|{7})/;

/** "damaged" for a torn line, and undefined for git's conflict markers, both sides of which are good labels. */
export function parseEntry(line: string, path: string): Entry | "damaged" | undefined {
  if (GIT_CONFLICT_MARKER.test(line)) return undefined;
  // A writer that was killed in mid-line leaves a stump, and the next entry may follow it directly.
  const entry =
    parseJson(line.replace(/^\uFEFF/, "")) ??
    parseJson(line.slice(Math.max(0, line.lastIndexOf(ENTRY_START))));
  refuseNewerVersion(entry?.version, LOG_VERSION, path);
  return entry && isSound(entry) ? entry : "damaged";
}

function parseJson(text: string): Entry | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function isSound(entry: Entry): boolean {
  const areTexts = (values: unknown): boolean =>
    Array.isArray(values) && values.length > 0 && values.every((value) => typeof value === "string");
  if (!areTexts([entry.time, entry.labeller, entry.origin])) return false;
  const { conversation = [], images = [], results = [] } = entry as StepEntry;
  if (![conversation, images, results].every(Array.isArray)) return false;
  if (!areTexts(["", ...images, ...results, ...conversation.flatMap((turn) => [turn?.role, turn?.content])]))
    return false;
  switch (entry.kind) {
    case "step":
      return (
        areTexts([entry.after ?? entry.problem]) &&
        areTexts(entry.steps) &&
        [1, 0, -1, null].includes(entry.label)
      );
    case "flag":
      return areTexts([entry.problem]);
    case "preference":
      return areTexts([entry.problem]) && areTexts(entry.responses) && entry.responses.length === 2;
    case "answer":
      return areTexts([entry.column, entry.question, entry.sample]);
    default:
      return false;
  }
}
