import type { Move } from "../../solution/run";
import { count } from "../../support/words";
import { attemptOfSteps, labelledAttempt, labelOf, labelsUpTo } from "../formats/attempts";
import { type Fields, isObject, revived } from "../formats/fields";
import { errorNumberOf } from "../formats/first-error";
import { RowError } from "../row-error";
import { type Attempt, NO_FIELD, type ReadOptions } from "../types";
import type { Item } from "./message";

export const RUN_LABEL_KEYS = ["step_labels", "labels", "ratings"];
/** Who&When's, which counts messages from 0. */
export const RUN_ERROR_KEYS = ["mistake_step"];
const OWN_LABEL_KEYS = ["step_label", "label", "rating"];

export const isKeyedByMessage = (labels: unknown): labels is Item =>
  isObject(labels) && Object.keys(labels).length > 0 && Object.keys(labels).every((key) => /^\d+$/.test(key));

/** A run's steps with the file's labels: by message, by step, on each message, or as the first that is wrong. */
export function labelledRun(
  row: Fields,
  items: Item[],
  moves: Move[],
  steps: string[],
  options: ReadOptions,
): Attempt {
  const { labels: labelsKey, firstError: errorKey } = options.mapping ?? {};
  const found = (named: string | undefined, usual: string[]): string | undefined =>
    named === NO_FIELD ? undefined : (named ?? row.keyOf(...usual));
  const name = errorKey && errorKey !== NO_FIELD ? undefined : found(labelsKey, RUN_LABEL_KEYS);
  const given = name && revived(row.at(name));
  const byMessage = (labelAt: (message: number) => unknown, place: string): Attempt =>
    attemptOfSteps(
      steps,
      moves.map(({ message }) =>
        labelOf(labelAt(message), `${place}[${message}]`, {
          ...options,
          zeroLabel: options.zeroLabel ?? "neutral",
        }),
      ),
    );

  if (isKeyedByMessage(given)) {
    const stray = Object.keys(given).find((key) => given[key] != null && Number(key) >= items.length);
    if (stray)
      throw new RowError(
        `"${name}" labels message ${stray}, but the run has ${count(items.length, "message")}`,
      );
    return byMessage((message) => given[message], name!);
  }
  if (Array.isArray(given) && given.length > 0) {
    const isPerMessage = given.length === items.length && given.length !== steps.length;
    return labelledAttempt(
      steps,
      isPerMessage ? moves.map(({ message }) => given[message]) : given,
      name!,
      options,
    );
  }
  const errorName = found(errorKey, RUN_ERROR_KEYS);
  const error = errorName && row.at(errorName);
  if (error !== undefined) {
    const number = errorNumberOf(error);
    const message = typeof number === "number" ? number - (options.firstErrorBase ?? 0) : -1;
    if (number === undefined || message >= items.length)
      throw new RowError(
        `"${errorName}" is ${JSON.stringify(error).slice(0, 40)}, which is none of the run's ${count(items.length, "message")}`,
      );
    // What came back after a step belongs to it.
    const step = moves.findLastIndex((move) => move.message <= message);
    return attemptOfSteps(steps, labelsUpTo(message < 0 ? -1 : Math.max(0, step), steps.length));
  }
  const own =
    labelsKey === NO_FIELD
      ? undefined
      : OWN_LABEL_KEYS.find((key) =>
          moves.some(({ message }) => /^(?:[+-]?1|0|true|false)$/.test(String(items[message][key]))),
        );
  return own ? byMessage((message) => items[message][own], own) : attemptOfSteps(steps);
}
