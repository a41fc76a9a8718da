const DEFINITION =
  /^[ \t]*\\(?:(?:(?:re)?new|provide)command|def|(DeclareMathOperator))\*?\s*\{?(\\[A-Za-z]+)\}?(?:\[\d\]|(?:#\d)*)\s*\{/gm;
const LONGEST_BODY = 1000;

/** The macros that a LaTeX document defines, by name, with `#1` for an argument. Optional arguments are not read. */
export function macrosOf(text: string): Record<string, string> {
  const macros: Record<string, string> = {};
  for (const { 0: opening, 1: isOperator, 2: name, index } of text.matchAll(DEFINITION)) {
    const start = index + opening.length;
    const body = untilClosingBrace(text.slice(start, start + LONGEST_BODY));
    if (body !== undefined) macros[name] = isOperator ? `\\operatorname{${body}}` : body;
  }
  return macros;
}

function untilClosingBrace(text: string): string | undefined {
  let depth = 1;
  for (const { 0: token, index } of text.matchAll(/\\.|[{}]/g)) {
    if (token === "{") depth++;
    else if (token === "}" && --depth === 0) return text.slice(0, index);
  }
  return undefined;
}
