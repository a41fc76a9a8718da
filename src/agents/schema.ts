import { type Schema, Validator } from "@cfworker/json-schema";
import { isObject } from "../support/is-object";
import { excerpt } from "../support/words";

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
/** A pattern with a group that repeats, or with many repeats, could run for ever on a long value. */
const RISKY_PATTERN = /\)[*+{]|(?:[*+][^*+]*){4}|\\[AZzh]/;
const LONGEST_MATCHED = 2000;

/** What a schema surely demands. Whatever servers read in more than one way is left out, so a breach is a breach. */
function surely(schema: unknown, withPatterns: boolean): unknown {
  const inner = (each: unknown): unknown => surely(each, withPatterns);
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
    else if (key === "pattern")
      kept[key] = withPatterns && !RISKY_PATTERN.test(String(value)) ? value : undefined;
    else if (PLAIN_RULES.includes(key) && value !== null) kept[key] = value;
  }
  if (schema.patternProperties) delete kept.additionalProperties;
  const types = [schema.type ?? []].flat().map((type) => TYPES[String(type).toLowerCase()]);
  if (types.length > 0 && types.every(Boolean)) kept.type = types;
  // Words listed for a list are meant for its items, and those for a number are its digits.
  const areWords = Array.isArray(kept.enum) && kept.enum.every((each) => typeof each === "string");
  if (areWords && kept.type && !types.includes("string")) delete kept.enum;
  return schema.nullable ? { anyOf: [kept, { type: "null" }] } : kept;
}

/** Many tools take null for an argument that is left out. */
function withoutNulls(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutNulls);
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, each]) => (each === null ? [] : [[key, withoutNulls(each)]])),
  );
}

/** How some arguments break a tool's schema; nothing if they don't, or if the schema cannot be understood. */
export function breachOf(schema: unknown, written: string, given: unknown): string | undefined {
  try {
    const validator = new Validator(
      surely(schema, written.length <= LONGEST_MATCHED) as Schema,
      "2019-09",
      false,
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
    if (found) return `${subject} should be of type ${wanted.replaceAll('"', "")}, not ${found}`;
    return `${subject}${excerpt(error, 160)
      .replace(/^Instance|^/, (start) => (start ? "" : ": "))
      .replace(/\.$/, "")}`;
  } catch {
    return undefined;
  }
}
