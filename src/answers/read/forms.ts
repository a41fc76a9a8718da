import { LRUCache } from "lru-cache";
import { type Answer, collection, readTokens } from "./tokens";
import { lex } from "../../checks/math/lex";
import { unitsAmong } from "../../checks/units";

const MAX_LENGTH = 1000;
const CHOICE = /^(?:option |choice )?(?:\(([a-j])\)|([a-j])(?:[).:]?$|[).] ))/i;
const MATRIX = /^\\begin\{[pb]?matrix\}([^]*)\\end\{[pb]?matrix\}$/;

// A vote compares each answer with many others.
const cache = new LRUCache<string, Answer>({ max: 5000 });

/** Reads a final answer; null if it is empty or says that there is no answer to read. */
export function readAnswer(written: string): Answer | null {
  const text = tidied(written);
  const content = text.replace(/\\(?:text|textbf|mathrm|boxed|l?dots)\b/g, "");
  if (!/[\p{L}\p{N}∞]|\\\{/u.test(content) || /^(?:null|n\/a|nan|unknown)$/i.test(text)) return null;
  if (text.length > MAX_LENGTH) return { form: "text", text };
  if (!cache.has(text)) cache.set(text, read(text) ?? asText(text));
  return cache.get(text)!;
}

function tidied(text: string): string {
  return (
    text
      .replace(/\\(?:left|right)\b\.?|\\[()[\]](?<!\\\\.)|\\?\$|(?<!\d)\*\*|\*\*(?!\d)|`/g, "")
      .replace(/^\s*\\boxed\{([^]*)\}\s*$/, "$1")
      .replace(/\\(?:emptyset|varnothing)|∅/g, "\\{\\}")
      .replace(/\\(?:mathbf|bm)\b/g, "")
      .trim()
      .replace(/\.$/, "")
      // AIME's answers are padded to three digits.
      .replace(/^0+(?=\d+$)/, "")
  );
}

function asText(text: string): Answer {
  const bare = text
    .replace(/\\(?:text|textbf|mathrm|mbox)\s*\{([^{}]*)\}/g, "$1")
    .replace(/\\[,;! ]|\\[dt](?=frac)/g, (command) => (/[dt]/.test(command) ? "\\" : " "));
  // Case matters in a formula but not in a word, and a space only between digits.
  const folded = bare.replace(/\b[ap]\.?m\b\.?|(?<!\\)\b\p{L}{2,}/giu, (word) =>
    word.toLowerCase().replaceAll(".", ""),
  );
  return { form: "text", text: folded.replace(/(?<!\d)\s+|\s+(?!\d)/g, "") };
}

function read(text: string): Answer | null {
  const bare = text.replace(/\\(?:text|textbf|mathrm)\s*\{([^{}]*)\}/g, "$1").trim();
  const choice = CHOICE.exec(bare);
  if (choice && !/\([a-j]\)|^\s*[-+*/^(]/i.test(bare.slice(choice[0].length)) && !/^[a-j]$/.test(bare)) {
    return {
      form: "value",
      value: { kind: "symbol", name: (choice[1] ?? choice[2]).toUpperCase() },
      units: [],
    };
  }
  if (/^\p{L}{3,}(?: \p{L}+)*$|^no$|\d ?[ap]\.?m$/iu.test(bare) && !/^[xyzabc]+$/.test(bare)) return null;
  const rows = MATRIX.exec(text)?.[1]
    .split("\\\\")
    .filter((row) => row.trim());
  if (rows) {
    const cells = rows.map((row) => row.split("&").map((cell) => readTokens(lex(cell, true))));
    const isVector = cells.every((row) => row.length === 1);
    return collection(
      isVector ? "()" : "matrix",
      true,
      isVector ? cells.flat() : cells.map((row) => collection("row", true, row)),
    );
  }
  // Within brackets, "(1,200)" is a pair. Words after a number are set apart so that "5 cm" is not 5·c·m.
  const prepared = (/^[([]|^\\\{/.test(text) ? text.replace(/,(?=\d)/g, ", ") : text)
    .replace(/(?<=\d)e([-+]?\d+)$/, "*10^{$1}")
    .replace(
      /(?<=[\d}]) ?(?<![\\a-z])([a-z]{2,}(?:[ /][a-z]+)*)(?=(?:\^\d|[²³])?$)| (and|or) /gi,
      (all, words?: string) =>
        !words || /^ [a-z]{3}/i.test(all) || unitsAmong(words.toLowerCase().split(/[ /]/)).length
          ? `\\text{ ${all} }`
          : all,
    );
  return readTokens(
    lex(prepared, true).filter((token) => token.kind !== "break" || token.text === "⇒" || token.text === "."),
  );
}
