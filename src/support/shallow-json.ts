/** Far above real use, and far below what overflows the stack of code that walks a value. */
export const MAX_NESTING = 100;

/** Whether JSON text nests deeper than the limit. */
export function nestsTooDeep(text: string): boolean {
  if (text.length <= MAX_NESTING) return false;
  let [depth, isQuoted] = [0, false];
  for (let at = 0; at < text.length; at++) {
    const sign = text[at];
    if (sign === "\\") at++;
    else if (sign === '"') isQuoted = !isQuoted;
    else if (isQuoted) continue;
    else if (sign === "]" || sign === "}") depth--;
    else if ((sign === "[" || sign === "{") && ++depth > MAX_NESTING) return true;
  }
  return false;
}

/** Undefined if the text is not JSON, or nests too deep. */
export function parseShallow(text: string): unknown {
  try {
    return nestsTooDeep(text) ? undefined : JSON.parse(text);
  } catch {
    return undefined;
  }
}
