import { decimalPlaces, type Expression, isSeries } from "./expression";

/** Values for the unknowns of an expression. What it lacks makes the result NaN. */
export interface Scope {
  values?: ReadonlyMap<string, number>;
  functions?: ReadonlyMap<string, { parameters: string[]; body: Expression }>;
}

const MAX_SERIES_TERMS = 2100;

const whole = (x: number): number => (Number.isSafeInteger(snapped(x)) ? snapped(x) : NaN);
/** Floating point must not turn 3 into 2.9999999999999996 just before a floor. */
const snapped = (x: number): number => (Math.abs(x - Math.round(x)) < 1e-11 ? Math.round(x) : x);
const gcd = (a: number, b: number): number => (b ? gcd(b, a % b) : Number.isNaN(b) ? NaN : Math.abs(a));

function binomial(n: number, k: number): number {
  if (!(whole(k) >= 0) || (k > 1000 && n - k > 1000)) return NaN;
  const factors = Number.isInteger(n) && n >= k ? Math.min(k, n - k) : k;
  if (factors > 1000) return NaN;
  let result = 1;
  for (let at = 1; at <= factors; at++) result = (result * (n - at + 1)) / at;
  return result;
}

function factorial(n: number): number {
  return whole(n) >= 0 && n <= 170 ? (n < 1.5 ? 1 : whole(n) * factorial(whole(n) - 1)) : NaN;
}

const OPERATIONS: Record<string, (...operands: number[]) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  // The upper sign stands for both.
  "±": (a, b) => a + b,
  "*": (a, b) => a * b,
  "/": (a, b) => (b === 0 ? NaN : a / b),
  "^": (a, b) => (Number.isNaN(a) ? NaN : a ** b),
  neg: (a) => -a,
  "%": (a) => a / 100,
  "°": (a) => (a * Math.PI) / 180,
  "!": factorial,
  binom: binomial,
  base: (digits, radix) => parseInt(String(whole(digits)), radix),
  mod: (a, b) => ((whole(a) % whole(b)) + b) % b,
  gcd: (...all) => all.map(whole).reduce(gcd),
  lcm: (...all) => all.map(whole).reduce((a, b) => whole(Math.abs(a * b) / gcd(a, b))),
  root: (a, degree) => (a < 0 && degree % 2 === 1 ? -((-a) ** (1 / degree)) : a ** (1 / degree)),
  floor: (a) => Math.floor(snapped(a)),
  ceil: (a) => Math.ceil(snapped(a)),
  log: (a, base = 10) => Math.log(a) / Math.log(base),
  cot: (a) => 1 / Math.tan(a),
  sec: (a) => 1 / Math.cos(a),
  csc: (a) => 1 / Math.sin(a),
  ln: Math.log,
  arcsin: Math.asin,
  arccos: Math.acos,
  arctan: Math.atan,
  ...Object.fromEntries(
    (["sqrt", "abs", "sin", "cos", "tan", "exp", "min", "max"] as const).map((name) => [name, Math[name]]),
  ),
};

/** The value in floating point; NaN where there is none, or where it would take long to find. */
export function evaluate(expression: Expression, scope: Scope = {}): number {
  if (expression.kind === "number") return expression.value;
  if (expression.kind === "symbol")
    return expression.name === "π" ? Math.PI : (scope.values?.get(expression.name) ?? NaN);
  const { name, operands } = expression;
  if (expression.kind === "call") return call(name, operands, scope);
  if (isSeries(name)) return series(name, operands, scope);
  const apply = OPERATIONS[name];
  if (!apply) return NaN;
  if (operands.length === 2) return apply(evaluate(operands[0], scope), evaluate(operands[1], scope));
  return apply(...operands.map((operand) => evaluate(operand, scope)));
}

function call(name: string, operands: Expression[], scope: Scope): number {
  const definition = scope.functions?.get(name);
  if (definition?.parameters.length !== operands.length) return NaN;
  const values = new Map(scope.values);
  definition.parameters.forEach((parameter, at) => values.set(parameter, evaluate(operands[at], scope)));
  // The body sees no functions, so a definition cannot call itself.
  return evaluate(definition.body, { values });
}

function series(name: string, [index, from, to, term]: Expression[], scope: Scope): number {
  const [first, last] = [whole(evaluate(from, scope)), whole(evaluate(to, scope))];
  // The mark keeps a series within a series from multiplying the work.
  if (
    index.kind !== "symbol" ||
    !(last >= first && last - first < MAX_SERIES_TERMS) ||
    scope.values?.has("∑")
  )
    return NaN;
  const values = new Map(scope.values).set("∑", 0);
  let result = name === "sum" ? 0 : 1;
  for (let at = first; at <= last && !Number.isNaN(result); at++) {
    const value = evaluate(term, { ...scope, values: values.set(index.name, at) });
    result = name === "sum" ? result + value : result * value;
  }
  return result;
}

/**
 * How far the value may be from what the writer had in mind: floating-point error, and with `rounded`, a unit
 * in the last place of each decimal that may itself have been rounded.
 */
export function uncertainty(expression: Expression, scope: Scope, rounded: boolean): number {
  const value = evaluate(expression, scope);
  const noise = Math.abs(value) * 1e-12;
  if (expression.kind === "number") {
    const places = decimalPlaces(expression);
    // A short decimal such as 0.25 or 1.5 is meant exactly.
    const mayBeRounded = places > 2 || (places > 0 && !/[05]$|^0?\.\d$/.test(expression.digits));
    return rounded && mayBeRounded ? 10 ** -places : Number.isSafeInteger(value) ? 0 : noise;
  }
  if (expression.kind !== "operation" || !(expression.name in OPERATIONS)) return noise * 1000;
  const operands = expression.operands.map((operand) => evaluate(operand, scope));
  return expression.operands.reduce((total, operand, at) => {
    const slack = uncertainty(operand, scope, rounded);
    const shift = (by: number): number =>
      Math.abs(OPERATIONS[expression.name](...operands.with(at, operands[at] + by)) - value) || 0;
    return slack > 0 ? total + Math.max(shift(slack), shift(-slack)) : total;
  }, noise);
}

export function nearlyEqual(a: number, b: number, tolerance = 1e-9): boolean {
  return Math.abs(a - b) <= tolerance * Math.max(Math.abs(a), Math.abs(b)) || Math.abs(a - b) < 1e-13;
}
