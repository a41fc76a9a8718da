import { evaluate } from "../../checks/math/evaluate";
import {
  decimalPlaces,
  type Expression,
  isStated,
  literal,
  operation,
  plainNumber,
  rewritten,
  unknownsOf,
} from "../../checks/math/expression";
import { parse } from "../../checks/math/parse";
import { splitOutside } from "../../checks/math/split-outside";
import type { Token } from "../../checks/math/vocabulary";
import { SCALES } from "../../checks/units";

export interface Value {
  form: "value";
  value: Expression;
  mark?: "%" | "°";
  units: string[];
  /** The x of "x = 3". */
  name?: string;
  /** The 1.41 of "√2 ≈ 1.41". */
  rounded?: Expression;
}

/** `brackets` is a pair of them for a tuple or an interval; "list", "set" or "and"; or the signs between the items. */
export interface Collection {
  form: "collection";
  brackets: string;
  items: Answer[];
  /** The x of "0 < x < 1". */
  name?: string;
}

export interface Relation {
  form: "relation";
  sign: string;
  sides: [Expression, Expression];
}

export type Answer = Value | Collection | Relation | { form: "text"; text: string };

/** For the x of {x | x > 1}, which may be any letter. */
const BOUND_NAME = "_";
const MAX_TOKENS = 400;
const MAX_DEPTH = 8;
const MOST_PLUS_MINUS = 3;
/** Words after a number that change what it says. */
const NOT_A_UNIT =
  /^(?:or|not|and|to|than|plus|minus|times|squared|cubed|factorial|half|halves|thirds?|fourths?|fifths?|tenths?|am|pm|bc|ad|dozen|north|south|east|west|more|less|fewer|at|loss|below|is|if|maybe|perhaps|wrong)$/;

export function collection(brackets: string, items: (Answer | null)[], name?: string): Answer | null {
  return items.every((item) => item !== null) ? { form: "collection", brackets, items, name } : null;
}

const valueOf = (value: Expression): Value => ({ form: "value", value, units: [] });
const INFINITY: Expression = { kind: "symbol", name: "∞" };
const ALL_REALS = collection("()", [operation("neg", INFINITY), INFINITY].map(valueOf));

/** Only f and g are taken for functions: "R(1 + x)" is a product. */
function expressionOf(tokens: Token[]): Expression | null {
  const expression = parse(tokens);
  return (
    expression &&
    rewritten(expression, (part) =>
      part.kind === "call" && part.operands.length === 1 && !/^[fg]/.test(part.name)
        ? operation("*", { kind: "symbol", name: part.name }, part.operands[0])
        : part,
    )
  );
}

/** The form of an answer, from its outermost structure inward; null if any part cannot be read. */
export function readTokens(tokens: Token[]): Answer | null {
  let depth = 0;
  const isDeep = tokens.some(
    ({ kind }) => (depth += kind === "open" ? 1 : kind === "close" ? -1 : 0) > MAX_DEPTH,
  );
  return tokens.length > MAX_TOKENS || isDeep ? null : readList(tokens);
}

function readList(tokens: Token[], brackets?: string): Answer | null {
  const parts = splitOutside(tokens, ({ text }) => [",", "and", "or"].includes(text))
    .filter((part) => part.length)
    .flatMap(withEachSign);
  if (parts.length === 1 && !brackets)
    return /^(?:and|or)$/.test(tokens.at(-1)!.text) ? null : readItem(parts[0]);
  if (parts.length === 0 && !brackets) return null;
  const isConjunction = splitOutside(tokens, ({ text }) => text === "or").length === 1;
  const items = parts.map(readItem);
  const areConditions = items.every((item) => item?.form === "collection" && item.name !== undefined);
  return collection(brackets ?? (isConjunction && areConditions ? "and" : "list"), items);
}

/** `1 ± √2` is two values. Within a set's braces, the set will see to it. */
function withEachSign(tokens: Token[]): Token[][] {
  const places = tokens.flatMap(({ text }, at) => (text === "±" ? at : []));
  if (places.length > MOST_PLUS_MINUS || tokens.some(({ text }) => text === "\\{" || text === "≠"))
    return [tokens];
  return places.reduce(
    (all, at) => all.flatMap((each) => ["+", "-"].map((text) => each.with(at, { ...each[at], text }))),
    [tokens],
  );
}

function readItem(tokens: Token[]): Answer | null {
  if (tokens.length === 0) return null;
  if (tokens[0].kind === "symbol" && tokens[1]?.text === "\\in")
    return named(readItem(tokens.slice(2)), tokens[0].text);
  const sides = splitOutside(tokens, ({ kind }) => kind === "relation");
  if (sides.length > 1) {
    let at = -1;
    return readRelation(
      sides,
      sides.slice(0, -1).map((side) => tokens[(at += side.length + 1)].text),
    );
  }
  const signs = tokens.map((token, at) =>
    token.text === "-" && tokens[at + 1]?.text === "\\{" ? { ...token, text: "\\setminus" } : token,
  );
  for (const sign of ["\\cup", "\\setminus", "\\cap", ":"]) {
    const parts = splitOutside(signs, ({ text }) => text === sign);
    if (parts.length > 1) return collection(sign, parts.map(readItem));
  }
  return readBracketed(tokens) ?? readValue(tokens);
}

const named = (answer: Answer | null, name: string): Answer | null =>
  answer?.form === "value" || answer?.form === "collection" ? { ...answer, name } : answer;

function readBracketed(tokens: Token[]): Answer | null {
  const [open, close] = [tokens[0], tokens.at(-1)!];
  // The first bracket must be the one that closes last.
  if (
    open.kind !== "open" ||
    close.kind !== "close" ||
    splitOutside(tokens, ({ kind }) => kind === "close").length !== 2
  )
    return null;
  const inner = tokens.slice(1, -1);
  const parts = splitOutside(inner, ({ kind }) => kind === "comma");
  if (open.text === "\\{" || open.text === "{") {
    const [head] = splitOutside(inner, ({ text }) => text === "|" || text === ":");
    const isBuilder =
      head.length < inner.length && head[0]?.kind === "symbol" && (head[1]?.text ?? "\\in") === "\\in";
    // A set of real numbers is what its condition says. Over another domain, it is not read.
    if (isBuilder)
      return head.length === 1 || head.some(({ text }) => text === "∞")
        ? named(readList(inner.slice(head.length + 1)), BOUND_NAME)
        : null;
    if (open.text === "\\{" || parts.length > 1) return readList(inner, "set");
  }
  return parts.length > 1 ? collection(open.text + close.text, parts.map(readItem)) : null;
}

function isVariable(side: Token[]): boolean {
  if (side[0]?.kind !== "symbol" || /^[π∞e]$/.test(side[0].text)) return false;
  return side.length === 1 || (side[1].text === "_" && parse(side)?.kind === "symbol");
}

/** What may be given a value: x, f(x), a_{max}, ∠ABC, |AB|, (x, y), or words. */
function nameOf(side: Token[]): string | null {
  const name = side
    .map(({ text }) => text)
    .join("")
    .replace(/[{}]/g, "");
  const isName =
    isVariable(side) ||
    (side.length > 0 && side.every(({ kind }) => kind === "word")) ||
    (side[0]?.kind === "symbol" && side[1]?.text === "_" && !/[-+*/^]/.test(name)) ||
    /^(?:e|fracd[a-z]d[a-z]|[a-zA-Z]'*(?:\^-1)?\([\w,]+\)|[a-z]'+|\\(?:angle|overline|vec)\w+|\|[A-Z]{2}\||\((?:[a-zA-Z](?:_\w|\(\w\))?,?)+\))$/.test(
      name,
    );
  return isName ? name : null;
}

/** `x = 3` is a named value, `2 ≤ x < 5` an interval, `a < b < c` an order, and anything else a relation. */
function readRelation(sides: Token[][], signs: string[]): Answer | null {
  if (signs.every((sign) => sign === "=" || sign === "≈")) {
    const value = readEqualities(sides, signs);
    if (value) return value;
  }
  if (signs.every((sign) => sign === ">" || sign === "≥"))
    return readRelation(sides.toReversed(), signs.map((sign) => (sign === ">" ? "<" : "≤")).reverse());
  if (signs.join() === "≠" && isVariable(sides[0]))
    return collection("\\setminus", [ALL_REALS, readList(sides[1], "set")], nameOf(sides[0])!);
  const values = sides.map(expressionOf);
  if (!values.every((value) => value !== null)) return null;
  const variable = sides.findIndex(isVariable);
  const isAscending = signs.every((sign) => sign === "<" || sign === "≤");
  if (isAscending && sides.filter(isVariable).length === 1 && variable <= 1 && sides.length - variable <= 2) {
    const ends = [values[variable - 1] ?? operation("neg", INFINITY), values[variable + 1] ?? INFINITY];
    const brackets = (signs[variable - 1] === "≤" ? "[" : "(") + (signs[variable] === "≤" ? "]" : ")");
    return collection(brackets, ends.map(valueOf), nameOf(sides[variable])!);
  }
  if (values.length > 2) return collection(signs.join(" "), values.map(valueOf));
  return { form: "relation", sign: signs[0], sides: [values[0], values[1]] };
}

/** `x = 3`, `6 × 7 = 42`, `x = √2 ≈ 1.41`: what they come to. */
function readEqualities(sides: Token[][], signs: string[]): Answer | null {
  if (sides.length > 2 && sides.slice(0, -1).every(isVariable)) {
    const shared = readItem(sides.at(-1)!);
    return collection(
      "list",
      sides.slice(0, -1).map((side) => named(shared, nameOf(side)!)),
    );
  }
  const name = sides[0].length === 0 ? "" : nameOf(sides[0]);
  const values = sides.slice(name === null ? 0 : 1).map(readItem);
  const before = values.at(-2);
  let last = values.at(-1)!;
  if (before !== undefined) {
    if (before?.form !== "value" || last?.form !== "value" || unknownsOf(before.value).size > 0) return null;
    if (unknownsOf(last.value).size > 0) return null;
    const digits = plainNumber(last.value);
    const gap = Math.abs(evaluate(before.value) - evaluate(last.value));
    const isRounding = digits && !isStated(before.value) && gap < 10 ** -decimalPlaces(digits);
    if (isRounding && (signs.at(-1) === "≈" || decimalPlaces(digits) > 0))
      last = { ...last, value: before.value, rounded: last.value };
  }
  return name ? named(last, name) : last;
}

function readValue(tokens: Token[]): Answer | null {
  const firstWord = tokens.findIndex(({ kind }) => kind === "word");
  const tail = firstWord < 0 ? [] : tokens.slice(firstWord);
  const units = tail.filter(({ kind }) => kind === "word").map(({ text }) => text);
  if (
    !/^(?:w|\/|\^\{?[23]\}?)*$/.test(tail.map(({ kind, text }) => (kind === "word" ? "w" : text)).join("")) ||
    units.some((word) => /\d/.test(word) || (NOT_A_UNIT.test(word) && units.join() !== "times"))
  )
    return null;
  const power = tail.find(({ kind }) => kind === "number");
  if (power) units.push(power.text === "2" ? "square" : "cubic");
  let value = tokens.some(({ text }) => text === "±")
    ? null
    : expressionOf(tokens.slice(0, tokens.length - tail.length));
  if (!value) return null;
  const scale = SCALES.get(units[0]);
  if (scale) return { form: "value", value: operation("*", value, literal(scale)), units: units.slice(1) };
  let mark: Value["mark"] = units[0] === "percent" ? "%" : /^degrees?$/.test(units[0]) ? "°" : undefined;
  const isNegative = value.kind === "operation" && value.name === "neg";
  const size = value.kind === "operation" && isNegative ? value.operands[0] : value;
  if (size.kind === "operation" && (size.name === "%" || size.name === "°")) {
    mark = size.name;
    value = isNegative ? operation("neg", size.operands[0]) : size.operands[0];
  }
  return { form: "value", value, mark, units };
}
