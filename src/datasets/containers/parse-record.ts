import { causeOf } from "../../support/errors";
import { excerpt } from "../../support/words";
import { MAX_NESTING } from "../limits";
import { RowError } from "../row-error";
import { NUMBER_MARK, type RawRecord } from "./container";
import { decodeText } from "./decode";

/** Strings are matched only to be passed over. */
const STRING_OR_ODDITY = /"[^"\\]*(?:\\.[^"\\]*)*"|-?Infinity|NaN|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])/g;

export function parseRecord(record: RawRecord): unknown {
  const { bytes, problem } = record;
  if (problem) throw new RowError(problem);
  // Files joined with `cat` keep a byte-order mark at each seam.
  const text = decodeText(bytes).replace(/^\uFEFF/, "");
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    value = parseAsPythonWrites(text);
    record.hasNonFinite = true;
  }
  return hasRoundedInteger(value, 0) ? parseAsPythonWrites(text) : value;
}

/** NaN and Infinity become null, and integers too long for a double become strings. */
function parseAsPythonWrites(text: string): unknown {
  try {
    const repair = (token: string): string =>
      token[0] === '"' ? token : /\d/.test(token) ? `"${token}"` : "null";
    return JSON.parse(text.replace(STRING_OR_ODDITY, repair));
  } catch (error) {
    const cause = excerpt(causeOf(error), 160);
    throw new RowError(`not valid JSON: ${isCutOff(text, cause) ? "the row is cut off" : cause}`);
  }
}

/** The row with NaN and Infinity as numbers; undefined if it has none. */
export function parseKeepingNonFinite({ bytes }: RawRecord): unknown {
  const text = decodeText(bytes).replace(/^\uFEFF/, "");
  const marked = text.replace(STRING_OR_ODDITY, (token) =>
    /^-?[IN]/.test(token) ? JSON.stringify(NUMBER_MARK + token) : token,
  );
  const revive = (_key: string, value: unknown): unknown =>
    typeof value === "string" && value.startsWith(NUMBER_MARK)
      ? Number(value.slice(NUMBER_MARK.length))
      : value;
  return marked === text ? undefined : JSON.parse(marked, revive);
}

function isCutOff(text: string, cause: string): boolean {
  if (/Unterminated|Unexpected end/.test(cause)) return true;
  return Number(/position (\d+)/.exec(cause)?.[1]) >= text.trimEnd().length;
}

/** Also enforces the nesting limit, since it has to visit every value. */
function hasRoundedInteger(value: unknown, depth: number): boolean {
  if (typeof value === "number") return Math.abs(value) > Number.MAX_SAFE_INTEGER;
  if (typeof value !== "object" || value === null) return false;
  if (depth >= MAX_NESTING) throw new RowError(`nested deeper than the limit of ${MAX_NESTING} levels`);
  let found = false;
  for (const child of Object.values(value)) found = hasRoundedInteger(child, depth + 1) || found;
  return found;
}
