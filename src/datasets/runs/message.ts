import type { ToolCall } from "../../solution/run";
import { isObject, isScalar } from "../formats/fields";

export type Item = Record<string, unknown>;

/** What a tool gave back. It names its call by id, by the tool's name, or not at all. */
export interface Result {
  id?: string;
  name?: string;
  text: string;
  isError?: boolean;
}

/** One item of a run's log, whatever wrote it. */
export interface Message {
  role: "system" | "user" | "assistant" | "tool";
  actor?: string;
  text?: string;
  thinking?: string;
  calls?: ToolCall[];
  results?: Result[];
  /** The log spreads one reply over several items, so this one joins the reply before it. */
  isPiece?: boolean;
}

/** One way to log a run. */
export interface Dialect {
  matches(items: Item[]): boolean;
  /** Undefined for an item that is no part of the run. */
  read(item: Item): Message | undefined;
  /** Chat APIs take such items as they are, so an export can keep them. */
  isChat?: boolean;
}

export const optionalText = (value: unknown): string | undefined =>
  isScalar(value) && value !== "" ? String(value) : undefined;

export const objectsIn = (value: unknown): Item[] => [value].flat().filter(isObject);

export const joined = (texts: (string | undefined)[]): string =>
  texts.filter((text) => text?.trim()).join("\n\n");

/** Anything as text. Content blocks give their words, a picture a mention, and other data its JSON. */
export function textOf(value: unknown): string {
  if (value == null) return "";
  if (typeof value !== "object") return String(value);
  const isBlock = (each: unknown): boolean =>
    isObject(each) && (typeof each.text === "string" || /image/.test(optionalText(each.type) ?? ""));
  const blocks = [value].flat() as Item[];
  const isWrapped = Array.isArray(value) || "type" in value;
  if (!isWrapped || blocks.length === 0 || !blocks.every(isBlock)) return JSON.stringify(value);
  return blocks.map(({ text }) => (typeof text === "string" ? text : "[an image]")).join("\n");
}
