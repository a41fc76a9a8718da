import { nestsTooDeep } from "../../support/shallow-json";

const TOKEN = /'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*"|[\w.+-]+|\S/gs;
const ESCAPE = /\\(?:x([\da-f]{2})|u([\da-f]{4})|U([\da-f]{8})|(.))/gis;
const WORDS: Record<string, string> = {
  True: "true",
  False: "false",
  None: "null",
  nan: "null",
  NaN: "null",
};
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", "\\": "\\", "'": "'", '"': '"' };

/**
 * A list or dictionary in a CSV cell: JSON, or as pandas writes it (`['a', None]`, or `['a' 'b']` for an array).
 * Anything else stays text. It is translated to JSON, never evaluated.
 */
export function reviveCell(cell: string): unknown {
  if (!/^\s*[[{]/.test(cell) || nestsTooDeep(cell)) return cell;
  for (const toJson of [String, pythonToJson]) {
    try {
      return JSON.parse(toJson(cell));
    } catch {
      // Not in this notation.
    }
  }
  return cell;
}

function pythonToJson(literal: string): string {
  let afterValue = false;
  return literal.replace(TOKEN, (token) => {
    const comma = afterValue && !",:]}".includes(token) ? "," : "";
    afterValue = !",:[{".includes(token);
    if (/^['"]./s.test(token)) return comma + JSON.stringify(token.slice(1, -1).replace(ESCAPE, unescape));
    return comma + (Object.hasOwn(WORDS, token) ? WORDS[token] : token.replace(/(?<=\d)\.$/, ""));
  });
}

function unescape(whole: string, byte?: string, unit?: string, point?: string, letter = ""): string {
  const hex = byte ?? unit ?? point;
  return hex ? String.fromCodePoint(parseInt(hex, 16)) : (ESCAPES[letter] ?? whole);
}
