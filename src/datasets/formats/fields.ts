import { isObject } from "../../support/is-object";
import { reviveCell } from "../containers/python-literal";
import { RowError } from "../row-error";
import { asChat } from "../runs/as-chat";

export { isObject };

/** A row's values by key, whatever the key's letter case or spacing. A null value counts as absent. */
export class Fields {
  /** The row as the file has it. */
  readonly raw: Record<string, unknown>;
  private readonly values = new Map<string, unknown>();

  constructor(object: unknown) {
    this.raw = isObject(object) ? object : {};
    for (const key in this.raw) {
      const name = normalKey(key);
      const value = this.raw[key];
      if (value != null && (key === name || !this.values.has(name))) this.values.set(name, value);
    }
  }

  /** The first of the keys that the row has. */
  keyOf(...keys: string[]): string | undefined {
    return keys.find((key) => this.values.has(key));
  }

  has(...keys: string[]): boolean {
    return keys.every((key) => this.values.has(key));
  }

  get(...keys: string[]): unknown {
    const key = this.keyOf(...keys);
    return key === undefined ? undefined : this.values.get(key);
  }

  /** Follows a path such as `data.turns[-1].text`. */
  at(path: string): unknown {
    return (
      this.values.get(normalKey(path)) ?? (/[.[*]/.test(path) ? descend(this.raw, keysOf(path)) : undefined)
    );
  }

  /** Whether the row has this path with null in it, as against not having it. */
  isNull(path: string): boolean {
    const keys = keysOf(path);
    const holder = revived(descend(this.raw, keys.slice(0, -1)));
    const key = isObject(holder) ? ownKey(holder, keys.at(-1) ?? "") : undefined;
    return key !== undefined && (holder as Record<string, unknown>)[key] === null;
  }

  /** For optional details: a value that is not text or a number is passed over. */
  optionalText(...keys: string[]): string | undefined {
    const value = keys.map((key) => this.values.get(key)).find(isScalar);
    return value === undefined ? undefined : String(value);
  }

  text(...keys: string[]): string {
    return asText(this.get(...keys), this.keyOf(...keys) ?? keys[0]);
  }

  list(...keys: string[]): unknown[] {
    return asList(this.get(...keys), this.keyOf(...keys) ?? keys[0]);
  }

  texts(...keys: string[]): string[] {
    return asTexts(this.get(...keys), this.keyOf(...keys) ?? keys[0]);
  }
}

const normalKeys = new Map<string, string>();

/** Every row asks for the same few keys, so they are remembered. */
export function normalKey(key: string): string {
  let normal = normalKeys.get(key);
  if (normal === undefined) {
    if (normalKeys.size > 5000) normalKeys.clear();
    normalKeys.set(
      key,
      (normal = key
        .trim()
        .toLowerCase()
        .replace(/[\s-]+/g, "_")),
    );
  }
  return normal;
}

export function keysOf(path: string): string[] {
  return path.split(/[.[\]]+/).filter(Boolean);
}

export const isIndex = (key: string): boolean => /^-?\d+$/.test(key);

/** A key applied to a list picks that key from every item. */
function descend(holder: unknown, keys: string[]): unknown {
  if (keys.length === 0) return holder ?? undefined;
  const value = revived(holder);
  if (Array.isArray(value)) {
    if (isIndex(keys[0])) return descend(value.at(Number(keys[0])), keys.slice(1));
    const picked = value.map((item) => descend(item, keys));
    return picked.every((item) => item === undefined) && picked.length > 0 ? undefined : picked;
  }
  if (!isObject(value)) return undefined;
  if (keys.length === 1 && keys[0].endsWith("*")) return numberedIn(value, keys[0].slice(0, -1));
  // A key may have dots of its own, as "gpt-4.1" has.
  for (let taken = 1; taken <= keys.length; taken++) {
    const key = ownKey(value, keys.slice(0, taken).join("."));
    if (key !== undefined) return descend(value[key], keys.slice(taken));
  }
}

/** What `step_*` stands for: the filled values of `step_1`, `step_2` and so on, in order. */
function numberedIn(object: Record<string, unknown>, stem: string): unknown[] | undefined {
  const numberOf = (key: string): number =>
    normalKey(key.replace(/\d+$/, "0")) === normalKey(`${stem}0`) ? Number(/\d+$/.exec(key)![0]) : NaN;
  const keys = Object.keys(object).filter(
    (key) => numberOf(key) >= 0 && object[key] != null && object[key] !== "",
  );
  return keys.length > 0
    ? keys.sort((a, b) => numberOf(a) - numberOf(b)).map((key) => object[key])
    : undefined;
}

/** The key as the object spells it. */
function ownKey(object: object, key: string): string | undefined {
  if (Object.hasOwn(object, key)) return key;
  const wanted = normalKey(key);
  return Object.keys(object).find((each) => normalKey(each) === wanted);
}

/** Some writers store a list of texts, or an object, as JSON or Python text, and a chat in a shape of their own. */
export function revived(stored: unknown): unknown {
  const value =
    typeof stored === "string" && /^\s*(?:\[\s*)*(?:\{\s*["']|(?<=\[\s*)["'])/.test(stored.slice(0, 40))
      ? reviveCell(stored)
      : stored;
  return Array.isArray(value) ? asChat(value) : value;
}

export function isScalar(value: unknown): value is string | number {
  return typeof value === "string" || typeof value === "number";
}

function wrongKind(value: unknown, name: string, wanted: string): RowError {
  if (value == null) return new RowError(`"${name}" is missing`);
  const kind = Array.isArray(value)
    ? "a list"
    : isObject(value)
      ? "an object"
      : typeof value === "string"
        ? "text"
        : String(value);
  return new RowError(`"${name}" should be ${wanted}, but is ${kind}`);
}

export function asText(value: unknown, name: string): string {
  if (isScalar(value)) return String(value);
  throw wrongKind(value, name, "text");
}

export function asList(value: unknown, name: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw wrongKind(value, name, "a list");
}

export function asTexts(value: unknown, name: string): string[] {
  return asList(value, name).map((item, at) => asText(item, `${name}[${at}]`));
}

/** CSV and spreadsheets write numbers as text. */
export function asNumber(value: unknown, name: string): number {
  const number = typeof value === "string" && value.trim() ? Number(value.replace("−", "-")) : value;
  if (typeof number === "number" && Number.isFinite(number)) return number;
  throw wrongKind(value, name, "a number");
}

/** A number, a truth value or a text, in lower case. */
export function wordOf(value: unknown): string | undefined {
  return typeof value === "object" ? undefined : String(value).trim().toLowerCase();
}

export function optionalBoolean(value: unknown): boolean | undefined {
  const word = wordOf(value) ?? "";
  if (/^(?:true|1(?:\.0)?|yes|correct|right)$/.test(word)) return true;
  return /^(?:false|0(?:\.0)?|no|incorrect|wrong)$/.test(word) ? false : undefined;
}
