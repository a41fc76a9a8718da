import { LRUCache } from "lru-cache";
import { lex } from "../../checks/math/lex";
import type { Token } from "../../checks/math/vocabulary";
import { measureOf } from "../../checks/physical-units";
import { unitsAmong } from "../../checks/units";
import { asProse, normalised } from "./normalise";
import { type Answer, collection, readTokens } from "./tokens";
import { hasQualifier, withoutWording } from "./wording";

/** A longer answer is not read as mathematics, which bounds the work on it. */
export const MAX_LENGTH = 1000;
const CHOICE = /^(?:option |choice )?(?:\(([a-j])\)|([a-j])(?:[).:]?$|[).] ))/i;
const MATRIX =
  /^(?:[A-Za-z](?:\^\{?-?\w\}?)? ?= ?)?[([]?\s*\\begin\{(?:[pb]?matrix|array)\}(?:\{[clr]+\})?([^]*)\\end\{\w+\}\s*[)\]]?$/;

const MORE_LETTERS = /^(?:\\(?:eta|zeta|xi|nu|kappa|chi|hbar|Gamma|Lambda|Phi|Omega)|[εηξντψΔ])$/;

// A vote compares each answer with many others.
const cache = new LRUCache<string, Answer | false>({ max: 5000 });

/** Reads a final answer; null if it is empty or says that there is no answer to read. */
export function readAnswer(written: string): Answer | null {
  if (written.length > MAX_LENGTH) return { form: "text", text: written.trim() };
  if (!cache.has(written)) cache.set(written, readAfresh(normalised(written)) ?? false);
  return cache.get(written) || null;
}

function readAfresh(text: string): Answer | null {
  const content = text.replace(/\\(?:text|textbf|mathrm|boxed|l?dots)\b/g, "");
  if (!/[\p{L}\p{N}∞]|\\\{/u.test(content) || /^(?:null|n\/a|nan|unknown)$/i.test(text)) return null;
  return (hasQualifier(text) ? null : read(text)) ?? read(withoutWording(text)) ?? asText(text);
}

function asText(text: string): Answer {
  const bare = asProse(text)
    .replace(/(?<![\d:])(\d\d?)(?= ?[ap]\.?m\b)/gi, "$1:00")
    .replace(/\\[dt](?=frac)/g, "\\")
    .replace(/\\(ge|le)q?(?:slant)?\b/g, (_, sign) => (sign === "ge" ? "≥" : "≤"))
    .replace(/\\(?:[lc]dots|dots)\b|…/g, "...")
    .replace(/(?<=[_^])\{(\w)\}/g, "$1");
  // Case matters in a formula but not in a word, and a space only between digits.
  const folded = bare.replace(/\b[ap]\.?m\b\.?|(?<!\\)\b\p{L}{2,}/giu, (word) =>
    word.toLowerCase().replaceAll(".", ""),
  );
  return { form: "text", text: folded.replace(/(?<!\d)\s+|\s+(?!\d)/g, "") };
}

function read(text: string): Answer | null {
  const bare = asProse(text);
  const choice = CHOICE.exec(bare);
  const rest = choice && bare.slice(choice[0].length);
  if (choice && !/\([a-j]\)|^\s*[-+*/^(]|(?:^| )[b-j][).:] /i.test(rest!) && !/^[a-j]$/.test(bare)) {
    const name = (choice[1] ?? choice[2]).toUpperCase();
    return { form: "value", value: { kind: "symbol", name }, units: [] };
  }
  const isWords =
    /^(?=.*\p{L}{3})\p{L}+(?: \p{L}+)*$|^no$|\d ?[ap]\.?m$/iu.test(bare) &&
    !/^[xyzabc]+$|^(?:sin|cos|tan|log) [a-z]$/.test(bare);
  return isWords ? null : (readMatrix(text) ?? readFormula(text));
}

function readMatrix(text: string): Answer | null {
  const rows = MATRIX.exec(text)?.[1]
    .split("\\\\")
    .filter((row) => row.trim());
  if (!rows) return null;
  const cells = rows.map((row) => row.split("&").map(readFormula));
  return cells.length === 1 || cells.every((row) => row.length === 1)
    ? collection("()", cells.flat())
    : collection(
        "[]",
        cells.map((row) => collection("[]", row)),
      );
}

function readFormula(text: string): Answer | null {
  const prepared = text
    .replace(/\\begin\{cases\}([^]*)\\end\{cases\}/, (_, rows: string) => rows.replaceAll("\\\\", ", "))
    .replace(/\\mathbb ?\{?R\}?(?:[_^]\{?\+\}?)?/g, (set) => (set.includes("+") ? "(0, ∞)" : "(-∞, ∞)"))
    // The lexer would take "ax-by" for a hyphenated word.
    .replace(/(?<![a-z]{4})(?<=[a-z]{2})-(?=[a-z]{2,3}(?![a-z]))/g, " - ")
    // Within brackets, "(1,200)" is a pair.
    .replace(/(?:[([]|\\\{)[^]*[)\]}]/, (inner) =>
      /^[([]|^\\\{|= ?[([]/.test(text) ? inner.replace(/,(?=\d)/g, ", ") : inner,
    )
    // Words after a number are set apart, so that "5 cm" is not 5·c·m.
    .replace(
      /(?<=[\d}π]) ?(?<![\\a-z])([a-z]{2,}(?:[ /](?!and |or )[a-z]+)*)(?=(?:\^\d|[²³])?(?:$|,| and | or ))| (and|or) /gi,
      (all, words?: string) => (!words || isUnit(words, all.startsWith(" ")) ? `\\text{ ${all} }` : all),
    );
  return readTokens(
    lex(prepared, true)
      .map((token): Token => (MORE_LETTERS.test(token.text) ? { ...token, kind: "symbol" } : token))
      .filter((token) => token.kind !== "break" || token.text === "⇒" || token.text === "."),
  );
}

function isUnit(words: string, isSpaced: boolean): boolean {
  if (/^(?:pi|sin|cos|tan|log|ln)\b/.test(words)) return false;
  if (unitsAmong(words.toLowerCase().split(/[ /]/)).length > 0) return true;
  return isSpaced && (/^[a-z]{3}/i.test(words) || measureOf(words) !== undefined);
}
