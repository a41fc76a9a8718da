// JSON in which every number keeps its spelling: 1.0, a 19-digit id and NaN do not survive JSON.parse.

const MARK = "\uFFFFexact ";
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?Infinity|NaN|-?\d[\d.eE+-]*/g;
const MARKED = new RegExp(`"${MARK}([^"]+)"`, "g");

/** A number that JavaScript would spell otherwise becomes a marked string, which `spellingOf` reads. */
export function parseExactly(text: string): unknown {
  const isSafe = (token: string): boolean =>
    token[0] === '"' ||
    (String(Number(token)) === token && Math.abs(Number(token)) <= Number.MAX_SAFE_INTEGER);
  return JSON.parse(text.replace(STRING_OR_NUMBER, (token) => (isSafe(token) ? token : `"${MARK}${token}"`)));
}

export const stringifyExactly = (value: unknown): string => JSON.stringify(value).replace(MARKED, "$1");

/** How a number was written; undefined for any other value. */
export function spellingOf(value: unknown): string | undefined {
  if (typeof value === "number") return String(value);
  return typeof value === "string" && value.startsWith(MARK) ? value.slice(MARK.length) : undefined;
}
