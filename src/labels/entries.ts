import { refuseNewerVersion } from "../support/format-version";
import type { Authored, Preference, StepMark } from "./types";

export const LOG_VERSION = 1;

/** Labels the last of `steps`. In a long solution, `after` names a step already in the log and `steps` go on from it. */
export interface StepEntry extends StepMark {
  kind: "step";
  /** The row's id, or its number, when the label was given: only for showing it as outdated later. */
  place?: string;
  problem?: string;
  after?: string;
  steps: string[];
}

export interface FlagEntry {
  kind: "flag";
  flagged: boolean;
  problem: string;
}

export interface PreferenceEntry {
  kind: "preference";
  verdict: Preference | null;
  problem: string;
  responses: [string, string];
}

export type Statement = StepEntry | FlagEntry | PreferenceEntry;

/** One line of the log. */
export type Entry = { version: number } & Authored & Statement;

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
    default:
      return false;
  }
}
