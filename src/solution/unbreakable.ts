import type { Span } from "./types";

export interface Unbreakable extends Span {
  kind: "code" | "math";
}

const MATH_ENVIRONMENTS =
  "align|aligned|alignat|flalign|equation|eqnarray|gather|gathered|multline|split|cases|array|[pbBvV]?matrix|displaymath";
const CODE_ENVIRONMENTS = "verbatim|lstlisting|minted|tikzpicture|tabular";

// `\\.` comes after the delimiters and swallows other escapes, so `\$` and `\\[2pt]` open nothing.
const OPENER = new RegExp(
  String.raw`^[ \t]*(?<fence>\x60{3,}(?=[^\x60\n]*$)|~{3,})|\x60+|\[asy\]|\$\$?|\\[[(]` +
    String.raw`|\\begin\{(?<environment>(?:${MATH_ENVIRONMENTS}|(?<code>${CODE_ENVIRONMENTS}))\*?)\}|\\.`,
  "gm",
);

const MAY_OPEN = /[`$]|~~~|\[asy\]|\\[[(]|\\begin\{/;

const CLOSERS: Record<string, string> = { $$: "$$", "\\[": "\\]", "\\(": "\\)", "[asy]": "[/asy]" };

/** Formulas and code, in order: a step never starts or ends inside one. An unclosed formula is plain text. */
export function findUnbreakable(text: string): Unbreakable[] {
  const spans: Unbreakable[] = [];
  if (!MAY_OPEN.test(text)) return spans;
  const next = nextOccurrence(text);
  const opener = new RegExp(OPENER);
  for (let match; (match = opener.exec(text));) {
    const [token, from] = [match[0], opener.lastIndex];
    const { fence, environment, code } = match.groups!;
    let end = -1;
    if (fence) end = fenceEnd(text, fence, from);
    else if (token === "$") end = dollarEnd(text, from, next);
    else if (token[0] === "`")
      end = next(token, from) < next("\n", from) ? next(token, from) + token.length : -1;
    else if (environment || token in CLOSERS) {
      const closer = environment ? `\\end{${environment}}` : CLOSERS[token];
      const close = next(closer, from);
      const isReopened = (token === "\\[" || token === "\\(") && opensAgain(text, token, from, close, next);
      if (close < text.length && !isReopened) end = close + closer.length;
    }
    if (end < 0) continue;
    const isCode = fence || code || token[0] === "`" || token === "[asy]";
    spans.push({ start: match.index + token.search(/\S/), end, kind: isCode ? "code" : "math" });
    opener.lastIndex = end;
  }
  return spans;
}

/** The text with the inside of every such span replaced by its filler, so that offsets stay the same. */
export function maskUnbreakable(text: string): string {
  let masked = "";
  for (const { start, end, kind } of findUnbreakable(text)) {
    masked +=
      text.slice(masked.length, start) + (kind === "math" ? MATH_FILLER : CODE_FILLER).repeat(end - start);
  }
  return masked + text.slice(masked.length);
}

export const MATH_FILLER = "\ue000";
export const CODE_FILLER = "\ue001";

type Next = (needle: string, from: number) => number;

/** `indexOf` that remembers, so a thousand unclosed openers don't each search the whole text. */
function nextOccurrence(text: string): Next {
  const known = new Map<string, Span>();
  return (needle, from) => {
    let seen = known.get(needle);
    if (!seen || from < seen.start || from > seen.end) {
      const found = text.indexOf(needle, from);
      known.set(needle, (seen = { start: from, end: found < 0 ? text.length : found }));
    }
    return seen.end;
  };
}

function opensAgain(text: string, token: string, from: number, close: number, next: Next): boolean {
  const again = next(token, from);
  return again < close && text[again - 1] !== "\\";
}

const CLOSING_FENCE = /^[ \t]*(`{3,}|~{3,})(?=[ \t]*\r?$)/gm;

function fenceEnd(text: string, fence: string, from: number): number {
  CLOSING_FENCE.lastIndex = from;
  for (let match; (match = CLOSING_FENCE.exec(text));)
    if (match[1].startsWith(fence)) return CLOSING_FENCE.lastIndex;
  return text.length;
}

/** Tells `$x = 5$` from "$5 and $7": a formula hugs its dollars or holds LaTeX, and no digit follows it. */
function dollarEnd(text: string, from: number, next: Next): number {
  let close = next("$", from);
  while (close < text.length && text[close - 1] === "\\") close = text.indexOf("$", close + 1) >>> 0;
  if (close >= text.length || close - from > 2000 || /\d/.test(text[close + 1] ?? "")) return -1;
  const inside = text.slice(from, close);
  if (/\n\s*\n/.test(inside) || /^<</.test(text.slice(close + 1, close + 3))) return -1;
  const isPrice = /^\d/.test(inside) && (/\s$/.test(inside) || /\.\s*\n|\\[([]/.test(inside));
  return !isPrice && (/^\S/.test(inside) ? /\S$|[\\^_=]/ : /[\\^_=]/).test(inside) ? close + 1 : -1;
}
