import { isObject } from "../support/is-object";
import type { RawRecord } from "./containers/container";
import { parseKeepingNonFinite } from "./containers/parse-record";
import type { Example } from "./types";

/** Readers see NaN and Infinity as null. This puts them back among the fields, so that they can be counted. */
export function addNonFiniteFields(example: Example, record: RawRecord): void {
  if (!record.hasNonFinite) return;
  const { attempts } = example;
  function visit(value: unknown, path: string, owner: Pick<Example, "fields">): void {
    if (typeof value === "number" && !Number.isFinite(value)) (owner.fields ??= {})[path] = value;
    else if (isObject(value))
      for (const key in value) visit(value[key], path ? `${path}.${key}` : key, owner);
    else if (Array.isArray(value) && owner === example && value.length === attempts.length)
      value.forEach((item, at) => visit(item, path, attempts[at]));
  }
  visit(parseKeepingNonFinite(record), "", example);
}
