import type { Columns, ColumnType } from "../datasets/export/exporter";
import { isObject } from "../support/is-object";
import { spellingOf, stringifyExactly } from "./exact-json";

/** Undefined stands for a place that has held only null or empty lists so far. */
type Inferred = Exclude<ColumnType, object> | [Inferred] | { [name: string]: Inferred } | undefined;

/** Finds the Parquet types that hold a series of rows. What no one type holds is written as JSON text. */
export class SchemaFinder {
  private found: Inferred = Object.create(null);

  add(row: unknown): void {
    this.found = widened(this.found, row);
  }

  get columns(): Columns | undefined {
    const type = settled(this.found);
    return isObject(type) ? (type as Columns) : undefined;
  }
}

function widened(type: Inferred, value: unknown): Inferred {
  if (value === null || value === undefined || type === "json") return type;
  const spelling = spellingOf(value);
  if (spelling !== undefined) {
    const isWhole = /^-?\d+$/.test(spelling);
    if (isWhole && BigInt.asIntN(64, BigInt(spelling)) !== BigInt(spelling)) return "json";
    if (type === "double" || (!isWhole && (type ?? "int64") === "int64")) return "double";
    return (type ?? "int64") === "int64" ? "int64" : "json";
  }
  if (typeof value !== "object")
    return (type ?? typeof value) === typeof value ? (typeof value as "string") : "json";
  if (typeof type === "string" || (type && Array.isArray(type) !== Array.isArray(value))) return "json";
  if (Array.isArray(value)) return [value.reduce(widened, (type as [Inferred] | undefined)?.[0])];
  const fields = (type ?? Object.create(null)) as Record<string, Inferred>;
  for (const [name, inner] of Object.entries(value)) fields[name] = widened(fields[name], inner);
  return fields;
}

function settled(type: Inferred): ColumnType {
  if (typeof type !== "object") return type ?? "string";
  if (Array.isArray(type)) return [settled(type[0])];
  const fields = Object.entries(type).map(([name, inner]) => [name, settled(inner)]);
  // Parquet has no struct without fields.
  return fields.length > 0 ? Object.fromEntries(fields) : "json";
}

/** The value as the Parquet writer takes it for this type. */
export function typed(value: unknown, type: ColumnType): unknown {
  if (value === null || value === undefined) return null;
  if (type === "json")
    return typeof value === "string" && !spellingOf(value) ? value : stringifyExactly(value);
  if (type === "int64") return spellingOf(value);
  if (typeof type === "string") return type === "double" ? Number(spellingOf(value)) : value;
  if (Array.isArray(type)) return (value as unknown[]).map((item) => typed(item, type[0]));
  const fields = value as Record<string, unknown>;
  return Object.fromEntries(Object.entries(type).map(([name, inner]) => [name, typed(fields[name], inner)]));
}

/** `typed` has made text of the mixed values already. */
export function withJsonAsText(type: ColumnType): ColumnType {
  if (typeof type === "string") return type === "json" ? "string" : type;
  if (Array.isArray(type)) return [withJsonAsText(type[0])];
  return Object.fromEntries(Object.entries(type).map(([name, inner]) => [name, withJsonAsText(inner)]));
}
