import { RowError } from "../row-error";

/** A row's values by key, whatever the key's letter case or spacing. A null value counts as absent. */
export class Fields {
  private readonly values = new Map<string, unknown>();

  constructor(object: unknown) {
    if (!isObject(object)) return;
    for (const [key, value] of Object.entries(object)) {
      const name = normalKey(key);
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
    return this.values.get(this.keyOf(...keys) ?? "");
  }

  /** Follows a path such as `data.turns[-1].text`. */
  at(path: string): unknown {
    if (this.has(normalKey(path))) return this.get(normalKey(path));
    const [first, ...rest] = path.split(/[.[\]]+/).filter(Boolean);
    return rest.reduce(descend, this.get(normalKey(first ?? "")));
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

function normalKey(key: string): string {
  return /^[a-z_]*$/.test(key)
    ? key
    : key
        .trim()
        .toLowerCase()
        .replace(/[\s-]+/g, "_");
}

/** A key applied to a list picks that key from every item. */
function descend(value: unknown, key: string): unknown {
  if (!Array.isArray(value)) return new Fields(value).get(normalKey(key));
  return /^-?\d+$/.test(key) ? value.at(Number(key)) : value.map((item) => descend(item, key));
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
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
  return ["true", "1", "yes"].includes(word) ? true : ["false", "0", "no"].includes(word) ? false : undefined;
}
