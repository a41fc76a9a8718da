import { Fields, isObject } from "../../datasets/formats/fields";
import type { Sample } from "../../samples/sample";
import type { Column, ColumnType, RowContext, Value } from "../types";
import { columnsFrom } from "./define";

export const FIELD_PREFIX = "fields.";
const DEEPEST = 4;
const MOST_FIELDS = 300;
const LONG_TEXT = 200;
/** How a missing or failed number is written as text. */
const NOT_A_NUMBER = /^\s*(?:|-+|n\/?a|nan|none|null|-?inf(?:inity)?|#[\w/]+[!?]?|error|failed|timeout)\s*$/i;

const column = columnsFrom("file");

/** A sample's own entry in a list that has one for each sample, or else its row's value. A list or object is JSON. */
function fieldOf({ attempt, example, index }: Sample, context: RowContext, path: string): Value {
  for (const fields of [attempt.fields, example.fields])
    if (fields && Object.hasOwn(fields, path)) return fields[path];
  const whole = new Fields(context.raw).at(path);
  const isParallel =
    example.kind === "pool" && Array.isArray(whole) && whole.length === example.attempts.length;
  const value = (isParallel ? whole[index] : whole) ?? null;
  return typeof value === "object" && value !== null ? JSON.stringify(value) : (value as Value);
}

/** The column of one field, with the type that it has in these samples. */
export function fieldColumn(path: string, first: [Sample, RowContext][]): Column {
  const of = (sample: Sample, context: RowContext): Value => fieldOf(sample, context, path);
  const values = first.map(([sample, context]) => of(sample, context)).filter((value) => value !== null);
  const isLong = values.some((value) => typeof value === "string" && value.length > LONG_TEXT);
  const type = typeOf(values);
  return column(FIELD_PREFIX + path, type, `The file's field "${path}"`, {
    of,
    ...(isLong && { isLong }),
    ...(type === "boolean" && { aggregate: "mean" }),
  });
}

function typeOf(values: Value[]): ColumnType {
  const real = values.filter((value) => typeof value !== "string" || !NOT_A_NUMBER.test(value));
  if (real.length > 0 && real.every((value) => typeof value === "boolean")) return "boolean";
  const numbers = real.filter((value) => typeof value !== "string").length;
  return numbers > 0 && numbers >= 0.9 * real.length ? "number" : "text";
}

/** The paths of the fields that these samples have. */
export function fieldPaths(first: [Sample, RowContext][]): string[] {
  const paths = new Set<string>();
  function visit(value: unknown, path: string, depth: number): void {
    if (!isObject(value) || depth >= DEEPEST) paths.add(path);
    else for (const key in value) visit(value[key], path ? `${path}.${key}` : key, depth + 1);
  }
  for (const [{ attempt, example, index }, context] of first) {
    if (index === 0 && isObject(context.raw)) visit(context.raw, "", 0);
    for (const path in { ...example.fields, ...attempt.fields }) paths.add(path);
  }
  return [...paths].filter(Boolean).slice(0, MOST_FIELDS);
}
