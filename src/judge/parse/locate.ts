import type { Span } from "../../solution/types";
import { restore } from "../markers";

/** A text without what judges change when they quote (case, spacing, markup), and where each character was. */
interface Folded {
  text: string;
  origins: number[];
}

/** Bullets, emphasis, formula delimiters and the address of a link. */
const MARKUP =
  /^[ \t]{0,12}[-*•] (?=\**\p{Lu})|\*\*|\\[()[\]]|[$`]|\[(?=[^\]\n]{1,200}\]\(http)|\]\(http[^)\s]{1,500}\)/gmu;
const FOLDS: Record<string, string> = {
  "“": "'",
  "”": "'",
  '"': "'",
  "‘": "'",
  "’": "'",
  "−": "-",
  "–": "-",
};

function fold(source: string): Folded {
  const blanked = restore(source).replace(MARKUP, (markup) => " ".repeat(markup.length));
  const characters: string[] = [];
  const origins: number[] = [];
  for (let at = 0; at < blanked.length; at++) {
    const character = blanked[at];
    // A space between digits counts: "1 2" is not "12".
    const isSpace = character.trim() === "";
    if (isSpace && !(isDigit(blanked[at - 1]) && /^\s+\d/.test(blanked.slice(at, at + 20)))) continue;
    characters.push(isSpace ? " " : (FOLDS[character] ?? character.toLowerCase()[0]));
    origins.push(at);
  }
  return { text: characters.join(""), origins };
}

const isDigit = (character = ""): boolean => character >= "0" && character <= "9";

/** Like `indexOf`, but "= 40" is not in "= 408". */
function indexOfWhole(text: string, piece: string, from: number): number {
  for (let at = text.indexOf(piece, from); at >= 0; at = text.indexOf(piece, at + 1)) {
    const end = at + piece.length;
    const cutsNumber = [at, end].some((edge) => isDigit(text[edge - 1]) && isDigit(text[edge]));
    if (!cutsNumber) return at;
  }
  return -1;
}

function findInOrder(source: Folded, pieces: string[]): Span | null {
  let start: number | undefined;
  let end = 0;
  for (const piece of pieces) {
    const at = indexOfWhole(source.text, piece, end);
    if (at < 0) return null;
    start ??= at;
    end = at + piece.length;
  }
  return start === undefined ? null : { start: source.origins[start], end: source.origins[end - 1] + 1 };
}

/** Gives a function that finds a quote in `source`. An ellipsis in the quote stands for any text. */
export function quoteFinder(source: string): (quote: string) => Span | null {
  let folded: Folded | undefined;
  return (quote) => {
    const exact = quote ? indexOfWhole(source, quote, 0) : -1;
    if (exact >= 0) return { start: exact, end: exact + quote.length };
    const pieces = fold(quote.replace(/(?<!\.)[.,;]$/, "")).text.split(/\[?(?:\.\.\.|…)\]?/);
    return findInOrder((folded ??= fold(source)), pieces.map((piece) => piece.trim()).filter(Boolean));
  };
}
