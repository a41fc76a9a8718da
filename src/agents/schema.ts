import { type Schema, Validator } from "@cfworker/json-schema";
import { isObject } from "../support/is-object";
import { excerpt } from "../support/words";
import { matches } from "./patterns";

/** Tool lists that were made from Python's or Gemini's types spell them their own way. */
const TYPES: Record<string, string> = {
  ...Object.fromEntries(
    ["string", "number", "integer", "boolean", "array", "object", "null"].map((type) => [type, type]),
  ),
  ...{
    str: "string",
    float: "number",
    int: "integer",
    bool: "boolean",
    list: "array",
    tuple: "array",
    dict: "object",
  },
};
const HOLD_SCHEMAS_BY_NAME = ["properties", "$defs", "definitions"];
const HOLD_SCHEMAS = ["items", "prefixItems", "additionalProperties", "anyOf", "allOf"];
const PLAIN_RULES =
  "$ref const minimum maximum minLength maxLength minItems maxItems uniqueItems minProperties maxProperties".split(
    " ",
  );
/** How many times one check may apply a part of a schema. Alternatives in a recursive one multiply with each level. */
const MOST_VISITS = 50_000;
/** What matching costs, in visits: one for this many characters of pattern times characters of text. */
const CHARACTER_PAIRS = 400;

/** What the parts of one schema share while a call is checked. */
interface Checking {
  /** Every text in the arguments. */
  texts: string[];
  spend(visits: number): void;
  size: number;
}

/** What a schema surely demands. Whatever servers read in more than one way is left out, so a breach is a breach. */
function surely(schema: unknown, checking: Checking): unknown {
  const inner = (each: unknown): unknown => surely(each, checking);
  if (Array.isArray(schema)) return schema.map(inner);
  if (!isObject(schema)) return schema !== false;
  const kept: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(schema)) {
    if (HOLD_SCHEMAS_BY_NAME.includes(key) && isObject(value))
      kept[key] = Object.fromEntries(Object.entries(value).map(([name, each]) => [name, inner(each)]));
    else if (HOLD_SCHEMAS.includes(key)) kept[key] = inner(value);
    else if (key === "oneOf") kept.anyOf ??= inner(value);
    else if (key === "required" || key === "enum") kept[key] = Array.isArray(value) ? value : undefined;
    else if (/^exclusiveM(?:in|ax)imum$/.test(key)) kept[key] = typeof value === "number" ? value : undefined;
    // The validator would match with JavaScript's engine, which can take for ever. It is given the outcome.
    else if (key === "pattern") kept.not = { enum: mismatches(String(value), checking) };
    else if (PLAIN_RULES.includes(key) && value !== null) kept[key] = value;
  }
  if (schema.patternProperties) delete kept.additionalProperties;
  const types = [schema.type ?? []].flat().map((type) => TYPES[String(type).toLowerCase()]);
  if (types.length > 0 && types.every(Boolean)) kept.type = types;
  // Words listed for a list are meant for its items, and those for a number are its digits.
  const areWords = Array.isArray(kept.enum) && kept.enum.every((each) => typeof each === "string");
  if (areWords && kept.type && !types.includes("string")) delete kept.enum;
  // The validator has no limit of its own, but it reads `format` on every visit.
  const cost = kept.uniqueItems ? checking.size ** 2 / 1e5 : 1;
  Object.defineProperty(kept, "format", { get: () => checking.spend(Math.max(1, cost)) });
  return schema.nullable ? { anyOf: [kept, { type: "null" }] } : kept;
}

/** Beyond ASCII and at a last line break, engines differ on what matches. */
function mismatches(pattern: string, { texts, spend }: Checking): string[] {
  return texts.filter((text) => {
    spend((pattern.length * text.length) / CHARACTER_PAIRS);
    return !/[^\p{ASCII}]|\n$/u.test(text) && matches(pattern, text) === false;
  });
}

const textsIn = (value: unknown): string[] =>
  typeof value === "string"
    ? [value]
    : Object.values(typeof value === "object" ? (value ?? {}) : {}).flatMap(textsIn);

/** Many tools take null for an argument that is left out. */
function withoutNulls(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutNulls);
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, each]) => (each === null ? [] : [[key, withoutNulls(each)]])),
  );
}

/** How some arguments break a tool's schema; undefined if they don't, and null if that could not be checked. */
export function breachOf(schema: unknown, written: string, given: unknown): string | undefined | null {
  let left = MOST_VISITS;
  function spend(visits: number): void {
    if ((left -= visits) < 0) throw new RangeError("The schema takes too long to check.");
  }
  try {
    const validator = new Validator(
      surely(schema, { texts: [...new Set(textsIn(given))], spend, size: written.length }) as Schema,
      "2019-09",
      true,
    );
    const { valid, errors } = validator.validate(given);
    if (valid || validator.validate(withoutNulls(given)).valid) return undefined;
    const { keyword, instanceLocation, error } =
      errors.find((each) => !/^(?:properties|items|\$ref|allOf|additionalProperties)$/.test(each.keyword)) ??
      errors[0];
    const name = decodeURIComponent(instanceLocation.slice(2)).replaceAll("/", ".");
    if (keyword === "required")
      return `"${[name, /"(.*)"/.exec(error)![1]].filter(Boolean).join(".")}" is missing`;
    if (keyword === "false") return `there is no argument "${name}"`;
    const [, found, wanted] = /type "(\w+)" is invalid\. Expected (.*)\./.exec(error) ?? [];
    const subject = name ? `"${name}"` : "the whole";
    if (keyword === "not") return `${subject}: String does not match pattern`;
    if (found) return `${subject} should be of type ${wanted.replaceAll('"', "")}, not ${found}`;
    return `${subject}${excerpt(error, 160)
      .replace(/^Instance|^/, (start) => (start ? "" : ": "))
      .replace(/\.$/, "")}`;
  } catch {
    return null;
  }
}
