import type { Example, OtherFields } from "../types";
import { isObject, normalKey } from "./fields";
import { isConversation } from "./turns";

const LONGEST_VALUE = 120;
const MOST_FIELDS = 60;
const DEEPEST = 4;
const PROSE = /\n|^(?:\S+ +){8}/;
const NUMBER = /^-?(?:0|[1-9]\d{0,14})(?:\.\d+)?(?:e[+-]?\d+)?$/i;

/** Gives an example the row's other short values. `used` holds the paths, in normal form, that are no such thing. */
export function addOtherFields(
  example: Example,
  row: Record<string, unknown>,
  used: Set<string>,
  hasSamples: boolean,
): void {
  const { attempts } = example;
  let found = 0;

  function visit(value: unknown, path: string, depth: number): void {
    if (value == null || found >= MOST_FIELDS || used.has(normalKey(path))) return;
    if (isObject(value)) {
      if (depth < DEEPEST) for (const key in value) visit(value[key], `${path}.${key}`, depth + 1);
    } else if (!Array.isArray(value)) note(example, path, value);
    else if (hasSamples && value.length === attempts.length && !isConversation(value))
      visitPerSample(value, path, depth);
  }

  function visitPerSample(values: unknown[], path: string, depth: number): void {
    if (used.has(normalKey(path))) return;
    for (const [at, value] of values.entries())
      note(attempts[at], path, Array.isArray(value) && value.length === 1 ? value[0] : value);
    if (depth >= DEEPEST) return;
    for (const key of new Set(values.flatMap((value) => (isObject(value) ? Object.keys(value) : [])))) {
      const inner = values.map((value) => (isObject(value) ? value[key] : undefined));
      if (!SAMPLE_TEXT.test(key)) visitPerSample(inner, `${path}.${key}`, depth + 1);
    }
  }

  function note(owner: { fields?: OtherFields }, path: string, value: unknown): void {
    const short = shortValue(value);
    if (short === undefined || path === "" || path === "__proto__") return;
    (owner.fields ??= {})[path] = short;
    if (owner === example || owner === attempts[0]) found++;
  }

  for (const key in row) visit(row[key], key, 1);
}

const SAMPLE_TEXT = /^(?:text|content|steps|step_scores|response|solution|message|output|completion)$/;

/** Spreadsheets and some writers store numbers and truth values as text. */
export function shortValue(value: unknown): OtherFields[string] | undefined {
  if (typeof value === "number" || typeof value === "boolean") return value;
  if (typeof value !== "string" || !value || value.length > LONGEST_VALUE || PROSE.test(value)) return;
  if (NUMBER.test(value)) return Number(value);
  return /^(?:true|false)$/i.test(value) ? value.toLowerCase() === "true" : value;
}
