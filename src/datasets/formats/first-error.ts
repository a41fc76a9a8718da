import { count } from "../../support/words";
import { RowError } from "../row-error";
import { wordOf } from "./fields";

const NO_ERROR = /^(?:|-1(?:\.0)?|n\/?a|none|null|nan|no|no[ _]errors?|correct|false|-)$/;

/** The number that a file gives its first wrong step; null for "there is none"; undefined for anything else. */
export function errorNumberOf(value: unknown): number | null | undefined {
  if (Array.isArray(value)) {
    const numbers = value.map(errorNumberOf).filter((number) => number !== null);
    if (numbers.includes(undefined)) return undefined;
    return numbers.length > 0 ? (numbers as number[]).reduce((a, b) => Math.min(a, b)) : null;
  }
  const word = wordOf(value ?? "");
  if (word === undefined) return undefined;
  if (NO_ERROR.test(word)) return null;
  const digits = /^(?:step ?)?(\d+)(?:\.0)?$/.exec(word)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** 0-based, or −1 for none. Counted from 1, a 0 means that there is none. */
export function firstErrorIndex(value: unknown, name: string, base: 0 | 1, steps: string[]): number {
  const stepCount = steps.length;
  const number = errorNumberOf(value);
  // Some files quote the step instead.
  const quote = number === undefined && typeof value === "string" ? value.trim() : "";
  const quoted = quote.length > 3 ? steps.findIndex((step) => step.includes(quote)) : -1;
  if (quoted >= 0) return quoted;
  if (number === undefined)
    throw new RowError(
      `"${name}" is ${JSON.stringify(value).slice(0, 40)}, which is not the number of a step`,
    );
  if (number === null) return -1;
  if (number - base >= stepCount) {
    throw new RowError(
      `"${name}" is ${number}, but the solution has ${count(stepCount, "step")}, counted from ${base}`,
    );
  }
  return number - base;
}
