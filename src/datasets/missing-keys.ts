import { distance } from "fastest-levenshtein";
import { InputError } from "../support/errors";
import type { Container } from "./containers/container";
import { parseRecord } from "./containers/parse-record";
import { orNothing } from "./evidence/columns";
import { isIndex, isObject, keysOf, normalKey, revived } from "./formats/fields";
import { fieldsOf } from "./formats/row-reader";
import { type FieldMapping, type MappedField, NO_FIELD } from "./types";
import { flagOf } from "./unknown-shape";

const DEEPEST = 8;

/** A key that is in no row is a slip of the pen, and would otherwise pass for a field that is empty. */
export async function refuseMissingKeys(
  container: Container,
  sample: unknown[],
  mapping: FieldMapping = {},
): Promise<void> {
  const named = Object.entries(mapping).flatMap(([field, paths]) =>
    (field === "samples" ? (paths?.split(",") ?? []) : [paths]).flatMap((path) =>
      path && path !== NO_FIELD ? { field, path } : [],
    ),
  );
  if (named.length === 0) return;
  const known = pathsIn(sample);
  for (const { field, path } of named) {
    const isInSample = known.has(bare(path)) || sample.some((row) => fieldsOf(row).at(path) !== undefined);
    if (isInSample || (await isInLaterRow(container, path))) continue;
    throw new InputError(
      `No row has "${path}" (${flagOf(field as MappedField)}). ${nearestOf(path, [...known.values()])}`,
    );
  }
}

export function nearestOf(path: string, paths: string[]): string {
  const last = (each: string): string => bare(each).split(".").at(-1)!;
  const gap = (each: string): number =>
    Math.min(distance(bare(path), bare(each)), distance(last(path), last(each)) + 0.5);
  const [nearest] = paths.toSorted((a, b) => gap(a) - gap(b));
  return nearest ? `The nearest is "${nearest}".` : "";
}

/** Without its indices: `turns[3].text` is a key of a row that has only two turns. */
const bare = (path: string): string =>
  keysOf(path)
    .filter((key) => !isIndex(key))
    .map(normalKey)
    .join(".");

function pathsIn(rows: unknown[]): Map<string, string> {
  const paths = new Map<string, string>();
  function visit(holder: unknown, path: string, depth: number): void {
    if (path && !paths.has(bare(path))) paths.set(bare(path), path);
    const value = revived(holder);
    if (depth === DEEPEST || paths.size > 5000) return;
    if (Array.isArray(value)) for (const item of value.slice(0, 10)) visit(item, path, depth + 1);
    else if (isObject(value))
      for (const key in value) visit(value[key], path ? `${path}.${key}` : key, depth + 1);
  }
  for (const row of rows) visit(fieldsOf(row).raw, "", 0);
  return paths;
}

async function isInLaterRow(container: Container, path: string): Promise<boolean> {
  // Only letters and digits are sure to be written as they are.
  const word = new RegExp(
    `${
      bare(path)
        .match(/[a-z\d]+/g)
        ?.at(-1) ?? ""
    }[^"]{0,40}"\\s*:`,
    "i",
  );
  for await (const batch of container.batches()) {
    const likely = batch.filter(({ bytes }) => word.test(bytes.toString("latin1")));
    if (likely.some((record) => orNothing(() => fieldsOf(parseRecord(record)).at(path)) !== undefined))
      return true;
  }
  return false;
}
