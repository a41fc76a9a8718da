import { markedText } from "../judge/parse/marked-text";
import { splitThinking } from "../judge/parse/thinking";

const TOKEN = /"(?:[^"\\]|\\[^])*"|[{}]/g;

export interface JsonReply {
  fields: Record<string, unknown>;
  /** Where the object starts and ends in the reply. */
  start: number;
  end: number;
}

/**
 * The last JSON object after the thinking that has this key. Null if that one is broken, since an earlier one is
 * only a draft. Objects for which `isCopied` holds are passed over.
 */
export function lastJsonWith(
  key: string,
  reply: string,
  isCopied: (json: string) => boolean = () => false,
): JsonReply | null {
  const { text, offset } = splitThinking(markedText(reply)).body;
  const opening = /\{\s*"/g;
  let last: JsonReply | null = null;
  for (let found; (found = opening.exec(text));) {
    const end = endOfObject(text, found.index);
    const json = text.slice(found.index, end);
    opening.lastIndex = end ?? opening.lastIndex;
    if (!json.includes(`"${key}"`) || isCopied(json)) continue;
    const fields = end === undefined ? undefined : parsed(json);
    if (!fields) last = null;
    else if (key in fields) last = { fields, start: offset + found.index, end: offset + end! };
  }
  return last;
}

function endOfObject(text: string, start: number): number | undefined {
  let depth = 0;
  for (const { 0: token, index } of text.slice(start).matchAll(TOKEN)) {
    if (token === "{") depth++;
    else if (token === "}" && --depth === 0) return start + index + 1;
  }
  return undefined;
}

/** Judges copy LaTeX and line breaks into strings unescaped, and leave commas behind. */
function parsed(json: string): Record<string, unknown> | undefined {
  const escaped = (text: string): string =>
    text.replace(/\\(?:["\\/nrt]|u[\da-f]{4})|[\\\p{Cc}]/giu, (piece) =>
      piece.length === 1
        ? JSON.stringify(piece).slice(1, -1)
        : /^\\[NRTU]/.test(piece)
          ? `\\${piece}`
          : piece,
    );
  try {
    return JSON.parse(
      json.replace(/"(?:[^"\\]|\\[^])*"|,(?=\s*[}\]])/g, (token) => (token === "," ? "" : escaped(token))),
    );
  } catch {
    return undefined;
  }
}
