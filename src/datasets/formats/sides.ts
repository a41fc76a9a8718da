import { RowError } from "../row-error";
import type { Attempt, ReadOptions } from "../types";
import { revived, wordOf } from "./fields";
import { attemptOf, isPlainList } from "./samples";

/** Which of two responses a verdict prefers: 0, 1, null for a tie, and undefined for anything else. */
export function winnerOf(value: unknown): 0 | 1 | null | undefined {
  const word = wordOf(value)?.replace(/[\s_]+/g, "") ?? "";
  if (/^(?:tie|draw|both|equal|[ab]=[ab])/.test(word)) return null;
  // A bare number may count from 0 or from 1.
  const side = /^(?:(?:model|response|answer|output|solution)?([ab])(?:>>?[ab])?|[a-z]{5,}([12]))$/.exec(
    word,
  );
  return side ? (/[a1]/.test(side[1] ?? side[2]) ? 0 : 1) : undefined;
}

/** The responses on one side of a pair. A list holds several, unless the file's lists are steps. */
export function sideOf(
  holder: unknown,
  name: string,
  areListsSteps: boolean,
  options: ReadOptions,
): Attempt[] {
  const value = revived(holder);
  if (!isPlainList(value) || areListsSteps) return [attemptOf(holder, name, options)];
  if (value.length === 0) throw new RowError(`"${name}" is an empty list`);
  return value.map((response) => attemptOf(response, name, options));
}
