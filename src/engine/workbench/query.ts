import type { OfferedColumn, Filter, Query } from "./types";

// The webview shares this module, so it imports only types.

export const DEFAULT_QUERY: Query = {
  mode: "list",
  filters: [],
  search: "",
  order: { column: "worst_order" },
};

export type Search =
  | { kind: "none" }
  /** 0-based; null while the number is still being typed. */
  | { kind: "row"; row: number | null }
  | { kind: "text" | "expression"; where: string };

const FIRST_NAME = /^(?:\(\s*|not\s+)*(`[^`]*`|[\p{L}_][\p{L}\d_.]*)\s*([^]*)$/iu;

/**
 * What the search box holds. Solutions are full of "x < 3" and "not correct yet", so it is an expression only if it
 * goes on as one after a column's name, or after a word long enough to be a misspelt one.
 */
export function readSearch(typed: string, columns: OfferedColumn[]): Search {
  const text = typed.trim();
  if (text === "") return { kind: "none" };
  if (/^#[\d,]*$/.test(text))
    return { kind: "row", row: /\d/.test(text) ? Number(text.replace(/\D/g, "")) - 1 : null };
  const [, name = "", rest = ""] = FIRST_NAME.exec(text) ?? [];
  const column = columns.find(({ spelling }) => spelling === name || spelling === `fields.${name}`);
  const isExpression = column
    ? /^(?:[=<>]|!=|contains\b|in\s*\[)/i.test(rest) ||
      (column.type === "boolean" && /^(?:$|\)|and\b|or\b)/i.test(rest))
    : name.length > 3 && /^(?:[=!]=|[<>]|contains\s+["'])/.test(rest);
  if (isExpression) return { kind: "expression", where: text };
  return { kind: "text", where: `text contains ${JSON.stringify(/^"([^]+)"$/.exec(text)?.[1] ?? text)}` };
}

/** One expression that holds where all of these do. */
export function allOf(expressions: string[]): string {
  const bracketed = (each: string): string =>
    expressions.length > 1 && /\bor\b|\|\|/i.test(each) ? `(${each})` : each;
  return expressions.map(bracketed).join(" and ");
}

export function withFilter(filters: Filter[], added: Filter): Filter[] {
  const stays = ({ where, column }: Filter): boolean =>
    where !== added.where && (column === undefined || column !== added.column);
  return [...filters.filter(stays), added];
}

/** The samples from the start of one range of a column's values to the end of another. */
export function rangeFilter(
  { name, spelling }: Pick<OfferedColumn, "name" | "spelling">,
  range: [number, number],
  includesEnd: boolean,
): Filter {
  const [from, to] = range;
  return {
    where: `${spelling} >= ${from} and ${spelling} ${includesEnd ? "<=" : "<"} ${to}`,
    title: `${name} ${from} to ${to}`,
    column: name,
    range,
  };
}

export function valueFilter(
  { name, spelling }: Pick<OfferedColumn, "name" | "spelling">,
  value: string | number | boolean | null,
): Filter {
  return { where: `${spelling} == ${JSON.stringify(value)}`, column: name };
}

/** Rows, samples and steps count from 0 in files and expressions, and from 1 on screen. Undefined for other columns. */
export function countedFromOne(column: string, value: unknown): string | undefined {
  if (typeof value !== "number" || !/^(?:row|sample|(?:label\.|judge\.)?first_error)$/.test(column))
    return undefined;
  return value < 0 ? "none" : (value + 1).toLocaleString("en-US");
}
