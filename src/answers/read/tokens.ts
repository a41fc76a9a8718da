import { type Expression, literal, operation, uses } from "../../checks/math/expression";
import { parse } from "../../checks/math/parse";
import { splitOutside } from "../../checks/math/split-outside";
import type { Token } from "../../checks/math/vocabulary";
import { SCALES } from "../../checks/units";

export type Answer =
  /** `name` is the x of "x = 3". */
  | { form: "value"; value: Expression; mark?: "%" | "°"; units: string[]; name?: string }
  /** `difference` stands in the relation `sign` to zero. */
  | { form: "relation"; sign: string; difference: Expression }
  /** A tuple, interval, ratio, matrix, set, union or bare list. */
  | { form: "collection"; brackets: string; isOrdered: boolean; items: Answer[] }
  | { form: "text"; text: string };

/** Words after a number that change what it says. */
const NOT_A_UNIT =
  /^(?:or|not|and|to|than|plus|minus|times|squared|cubed|factorial|half|halves|thirds?|fourths?|fifths?|tenths?|am|pm|bc|ad|dozen|north|south|east|west|more|less|fewer|at|loss|below)$/;

export function collection(brackets: string, isOrdered: boolean, items: (Answer | null)[]): Answer | null {
  return items.every((item) => item !== null) ? { form: "collection", brackets, isOrdered, items } : null;
}

/** The form of an answer, from its outermost structure inward; null if any part cannot be read. */
export function readTokens(tokens: Token[]): Answer | null {
  if (tokens.length === 0 || tokens.length > 300) return null;
  const listed = splitOutside(tokens, ({ text }) => [",", "and", "or"].includes(text)).filter(
    (part) => part.length,
  );
  if (listed.length > 1) return setOf(listed);
  for (const [sign, isOrdered] of [
    ["\\cup", false],
    [":", true],
  ] as const) {
    const parts = splitOutside(tokens, ({ text }) => text === sign);
    if (parts.length > 1) return collection(sign, isOrdered, parts.map(readTokens));
  }
  if (tokens[0].kind === "symbol" && tokens[1]?.text === "\\in") return readTokens(tokens.slice(2));
  const sides = splitOutside(tokens, ({ kind }) => kind === "relation");
  if (sides.length > 1)
    return readRelation(
      sides,
      tokens.filter(({ kind }) => kind === "relation").map(({ text }) => text),
    );
  return readBracketed(tokens) ?? readValue(tokens);
}

function setOf(parts: Token[][]): Answer | null {
  const items = parts
    .map(readTokens)
    .flatMap((item) =>
      item?.form === "collection" && item.brackets === "{}" && parts.flat().some(({ text }) => text === "±")
        ? item.items
        : [item],
    );
  return collection("{}", false, items);
}

function readBracketed(tokens: Token[]): Answer | null {
  const [open, close] = [tokens[0], tokens.at(-1)!];
  // The first bracket must be the one that closes last.
  if (
    open.kind !== "open" ||
    close.kind !== "close" ||
    splitOutside(tokens, ({ kind }) => kind === "close").length !== 2
  )
    return null;
  const parts = splitOutside(tokens.slice(1, -1), ({ kind }) => kind === "comma");
  if (open.text === "\\{" || (open.text === "{" && parts.length > 1))
    return setOf(parts.filter((part) => part.length));
  return parts.length > 1 ? collection(open.text + close.text, true, parts.map(readTokens)) : null;
}

const INFINITY: Expression = { kind: "symbol", name: "∞" };

/** `x = 3` is a named value, `2 ≤ x < 5` an interval, and anything else a relation. */
function readRelation(sides: Token[][], signs: string[]): Answer | null {
  const isName = (side: Token[]): boolean =>
    side[0]?.kind === "symbol" &&
    side[0].text !== "π" &&
    (side.length === 1 ||
      (side[1].text === "_" && parse(side)?.kind === "symbol") ||
      parse(side)?.kind === "call");
  if (signs.join("") === "=" && isName(sides[0])) {
    const answer = readTokens(sides[1]);
    return answer?.form === "value" ? { ...answer, name: sides[0].map(({ text }) => text).join("") } : answer;
  }
  if (signs.every((sign) => sign === ">" || sign === "≥")) {
    return readRelation(sides.toReversed(), signs.map((sign) => (sign === ">" ? "<" : "≤")).reverse());
  }
  const values = sides.map((side) => parse(side));
  if (!values.every((value) => value !== null)) return null;
  const variable = sides.findIndex(isName);
  if (
    signs.every((sign) => sign === "<" || sign === "≤") &&
    variable >= 0 &&
    variable <= 1 &&
    sides.length - variable <= 2 &&
    sides.filter(isName).length === 1
  ) {
    const ends = [values[variable - 1] ?? operation("neg", INFINITY), values[variable + 1] ?? INFINITY];
    const brackets = (signs[variable - 1] === "≤" ? "[" : "(") + (signs[variable] === "≤" ? "]" : ")");
    return collection(
      brackets,
      true,
      ends.map((value) => ({ form: "value", value, units: [] })),
    );
  }
  return values.length === 2
    ? { form: "relation", sign: signs[0], difference: operation("-", values[0], values[1]) }
    : null;
}

function readValue(tokens: Token[]): Answer | null {
  const firstWord = tokens.findIndex(({ kind }) => kind === "word");
  const tail = firstWord < 0 ? [] : tokens.slice(firstWord);
  const units = tail.filter(({ kind }) => kind === "word").map(({ text }) => text);
  if (
    !/^(?:w|\/|\^\{?[23]\}?)*$/.test(tail.map(({ kind, text }) => (kind === "word" ? "w" : text)).join("")) ||
    units.some((word) => NOT_A_UNIT.test(word))
  )
    return null;
  const power = tail.find(({ kind }) => kind === "number");
  if (power) units.push(power.text === "2" ? "square" : "cubic");
  let value = parse(firstWord < 0 ? tokens : tokens.slice(0, firstWord));
  if (!value) return null;
  if (uses(value, "±")) {
    const signed = (sign: string): Token[] =>
      tokens.map((token) => (token.text === "±" ? { ...token, text: sign } : token));
    return tokens.filter(({ text }) => text === "±").length === 1 ? setOf([signed("+"), signed("-")]) : null;
  }
  const scale = SCALES.get(units[0]);
  if (scale) return { form: "value", value: operation("*", value, literal(scale)), units: units.slice(1) };
  let mark: "%" | "°" | undefined =
    units[0] === "percent" ? "%" : /^degrees?$/.test(units[0]) ? "°" : undefined;
  const isNegative = value.kind === "operation" && value.name === "neg";
  const size = value.kind === "operation" && isNegative ? value.operands[0] : value;
  if (size.kind === "operation" && (size.name === "%" || size.name === "°")) {
    mark = size.name;
    value = isNegative ? operation("neg", size.operands[0]) : size.operands[0];
  }
  return { form: "value", value, mark, units };
}
