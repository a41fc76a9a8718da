import { type Expression, operation, plainNumber } from "../math/expression";
import { lex } from "../math/lex";
import { parse } from "../math/parse";
import { splitOutside } from "../math/split-outside";
import type { Token } from "../math/vocabulary";
import { SCALES, unitsAmong } from "../units";

// Frozen: trained models count what the final-answer check finds with it. The grader has its own reader.

const CHANGES_NUMBER =
  /^(?:or|not|and|to|than|plus|minus|times|squared|cubed|factorial|half|halves|thirds?|fourths?|fifths?|tenths?|am|pm|bc|ad|dozen|north|south|east|west|more|less|fewer|at|loss|below)$/;
const CLOSING_WORDS = /(?<=[\d}]) ?(?<![\\a-z])([a-z]{2,}(?:[ /][a-z]+)*)(?=(?:\^\d|[²³])?$)| (and|or) /gi;

/** The number in an answer such as "x = 3", "25%" or "5 cm", without its mark; null for any other answer. */
export function statedNumber(answer: string): Expression | null {
  const text = answer
    .replace(/\\(?:left|right)\b\.?|\\[()[\]](?<!\\\\.)|\\?\$|(?<!\d)\*\*|\*\*(?!\d)|`/g, "")
    .replace(/^\s*\\boxed\{([^]*)\}\s*$/, "$1")
    .replace(/\\(?:mathbf|bm)\b/g, "")
    .trim()
    .replace(/\.$/, "")
    .replace(/^0+(?=\d+$)/, "");
  if (text.length > 1000 || /\de[-+]?\d+$|\d ?[ap]\.?m\}?$/i.test(text)) return null;
  const prepared = (/^[([]/.test(text) ? text.replace(/,(?=\d)/g, ", ") : text).replace(
    CLOSING_WORDS,
    (all, words?: string) =>
      !words || /^ [a-z]{3}/i.test(all) || unitsAmong(words.toLowerCase().split(/[ /]/)).length
        ? `\\text{ ${all} }`
        : all,
  );
  const tokens = lex(prepared, true).filter(({ kind, text }) => kind !== "break" || "⇒.".includes(text));
  const value = numberAmong(withoutName(tokens));
  return value && plainNumber(value) ? value : null;
}

function withoutName(tokens: Token[]): Token[] {
  if (tokens[0]?.kind !== "symbol") return tokens;
  if (tokens[1]?.text === "\\in") return tokens.slice(2);
  const [name, ...values] = splitOutside(tokens, ({ text }) => text === "=");
  const kind = parse(name)?.kind;
  const isName = name.length === 1 || kind === "call" || (name[1].text === "_" && kind === "symbol");
  return values.length === 1 && isName && name[0].text !== "π" ? values[0] : tokens;
}

function numberAmong(tokens: Token[]): Expression | null {
  const firstWord = tokens.findIndex(({ kind }) => kind === "word");
  const tail = firstWord < 0 ? [] : tokens.slice(firstWord);
  const shape = tail.map(({ kind, text }) => (kind === "word" ? "w" : text)).join("");
  if (!/^(?:w|\/|\^\{?[23]\}?)*$/.test(shape) || SCALES.has(tail[0]?.text)) return null;
  if (tail.some(({ text }) => CHANGES_NUMBER.test(text))) return null;
  const value = parse(tokens.slice(0, tokens.length - tail.length));
  if (value?.kind !== "operation") return value;
  const size = value.name === "neg" ? value.operands[0] : value;
  if (size.kind !== "operation" || !"%°".includes(size.name)) return value;
  return size === value ? size.operands[0] : operation("neg", size.operands[0]);
}
