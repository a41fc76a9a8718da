import { decimalPlaces, type Expression, isSeries } from "./expression";

/** Values for the unknowns of an expression. What it lacks makes the result NaN. */
export type Point = ReadonlyMap<string, number>;

export const NO_VALUES: Point = new Map();
/** The relative error that one floating-point operation is allowed. */
const NOISE = 1e-12;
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

const OPERATIONS = new Map(
  Object.entries<(...operands: number[]) => number>({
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
  }),
);

/** The value in floating point; NaN where there is none, or where it would take long to find. */
export function evaluate(expression: Expression, point = NO_VALUES): number {
  if (expression.kind === "number") return expression.value;
  const { name } = expression;
  if (expression.kind === "symbol") return point.get(name) ?? (name === "π" ? Math.PI : NaN);
  if (expression.kind === "call") return NaN;
  const { operands } = expression;
  if (isSeries(name)) return series(name, operands, point);
  const first = evaluate(operands[0], point);
  if (operands.length === 1) return OPERATIONS.get(name)?.(first) ?? NaN;
  const second = evaluate(operands[1], point);
  // Solving an equation evaluates it hundreds of times, mostly through these three.
  if (name === "*") return first * second;
  if (name === "+") return first + second;
  if (name === "-") return first - second;
  const apply = OPERATIONS.get(name);
  if (!apply || operands.length === 2) return apply?.(first, second) ?? NaN;
  return apply(first, second, ...operands.slice(2).map((operand) => evaluate(operand, point)));
}

function series(name: string, [index, from, to, term]: Expression[], point: Point): number {
  const [first, last] = [whole(evaluate(from, point)), whole(evaluate(to, point))];
  // With unknowns, or within another series, it is evaluated many times over.
  const limit = point.has("∑") ? 0 : point.size > 0 ? 12 : MAX_SERIES_TERMS;
  if (index.kind !== "symbol" || !(last >= first && last - first < limit)) return NaN;
  const inner = new Map(point).set("∑", 0);
  let result = name === "sum" ? 0 : 1;
  for (let at = first; at <= last && !Number.isNaN(result); at++) {
    const value = evaluate(term, inner.set(index.name, at));
    result = name === "sum" ? result + value : result * value;
  }
  return result;
}

/**
 * How far the value may be from what the writer had in mind: floating-point error, and with `rounded`, a unit
 * in the last place of each decimal that may itself have been rounded.
 */
export function uncertainty(expression: Expression, rounded: boolean, point = NO_VALUES): number {
  return measure(expression, point, rounded)[1];
}

function measure(expression: Expression, point: Point, rounded: boolean): [value: number, slack: number] {
  if (expression.kind === "number") {
    const { value, digits } = expression;
    const places = decimalPlaces(expression);
    // A short decimal such as 0.25, 0.07 or 1.5 is meant exactly.
    const mayBeRounded =
      rounded && !expression.isExact && (places > 2 || (places > 0 && !/[05]$|^0?\.0?\d$/.test(digits)));
    return [value, mayBeRounded ? 10 ** -places : Number.isSafeInteger(value) ? 0 : value * NOISE];
  }
  const apply = expression.kind === "operation" && OPERATIONS.get(expression.name);
  if (!apply) {
    const value = evaluate(expression, point);
    return [value, Math.abs(value) * 1000 * NOISE];
  }
  const measures = expression.operands.map((operand) => measure(operand, point, rounded));
  const operands = measures.map(([value]) => value);
  const value = apply(...operands);
  let total = Math.abs(value) * NOISE;
  measures.forEach(([operand, slack], at) => {
    if (!(slack > 0)) return;
    const [above, below] = [
      apply(...operands.with(at, operand + slack)),
      apply(...operands.with(at, operand - slack)),
    ];
    total += Math.max(Math.abs(above - value) || 0, Math.abs(below - value) || 0);
  });
  return [value, total];
}

export function nearlyEqual(a: number, b: number, tolerance = 1e-9): boolean {
  return Math.abs(a - b) <= tolerance * Math.max(Math.abs(a), Math.abs(b)) || Math.abs(a - b) < 1e-13;
}
