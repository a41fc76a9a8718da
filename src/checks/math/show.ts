import { evaluate } from "./evaluate";
import type { Expression } from "./expression";
import { exactValue } from "./rational";

const SUM = 1;
const PRODUCT = 2;
const POWER = 3;
const ATOM = 4;
const INFIXES: Record<string, [sign: string, binding: number]> = {
  mod: [" mod ", 0],
  "+": [" + ", SUM],
  "-": [" − ", SUM],
  "±": [" ± ", SUM],
  "*": [" × ", PRODUCT],
  "/": ["/", PRODUCT],
  "^": ["^", POWER],
  base: ["_", POWER],
};
const ENCLOSURES: Record<string, string> = { abs: "||", floor: "⌊⌋", ceil: "⌈⌉" };

/** An expression as plain text, for messages. */
export function show(expression: Expression, least = 0): string {
  const [text, binding] = written(expression);
  return binding < least ? `(${text})` : text;
}

function written(expression: Expression): [text: string, binding: number] {
  if (expression.kind === "number") return [expression.digits, ATOM];
  if (expression.kind === "symbol") return [expression.name, ATOM];
  const { name, operands } = expression;
  const [first, second] = operands;
  if (name in INFIXES) {
    const [sign, binding] = INFIXES[name];
    const isAssociative = name === "+" || name === "*";
    const left = show(first, binding === POWER ? ATOM : binding);
    const right = show(second, isAssociative ? binding : binding + 1);
    const isImplied =
      name === "*" && /^(?:[a-zπ√∛](?![a-z]{2})|\(.*[a-z])/.test(right) && !left.includes("/");
    return [left + (isImplied ? "" : sign) + (/^−/.test(right) ? `(${right})` : right), binding];
  }
  if (name === "neg") return [`−${show(first, PRODUCT)}`, PRODUCT];
  if (name === "sqrt") return [`√${show(first, ATOM)}`, POWER];
  if (name === "root" && show(second) === "3") return [`∛${show(first, ATOM)}`, POWER];
  if (name === "!" || name === "%" || name === "°") return [show(first, ATOM) + name, POWER];
  if (name in ENCLOSURES) return [ENCLOSURES[name][0] + show(first) + ENCLOSURES[name][1], ATOM];
  if (name === "log" && second) return [`log_${show(second, ATOM)}(${show(first)})`, ATOM];
  const shown = operands.map((operand) => show(operand));
  if (name === "sum" || name === "prod") {
    return [
      `the ${name === "sum" ? "sum" : "product"} of ${shown[3]} for ${shown[0]} from ${shown[1]} to ${shown[2]}`,
      0,
    ];
  }
  return [`${name === "binom" ? "C" : name}(${shown.join(", ")})`, ATOM];
}

/** A number to six significant digits, or in full if it is whole. */
export function showNumber(value: number): string {
  const isWhole = Math.abs(value - Math.round(value)) < 1e-9 * Math.abs(value);
  return String(isWhole ? Math.round(value) : Number(value.toPrecision(6))).replace("-", "−");
}

/** The value of an expression: exact where it is short (as a fraction if `asFraction`), else "about …". */
export function showValue(expression: Expression, asFraction: boolean): string {
  const exact = exactValue(expression);
  const value = evaluate(expression);
  if (exact && `${exact[0]}${exact[1]}`.length <= 40) {
    if (exact[1] === 1n) return String(exact[0]).replace("-", "−");
    if (asFraction) return `${exact[0]}/${exact[1]}`.replace("-", "−");
  }
  const short = Number(value.toPrecision(10));
  const isShort = Math.abs(short - value) <= 1e-14 * Math.abs(value) && Math.abs(value) < 1e15;
  return isShort ? String(short).replace("-", "−") : `about ${showNumber(value)}`;
}
