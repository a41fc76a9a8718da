import { decimalPlaces, type Expression } from "./expression";

/** In lowest terms, with a positive denominator. */
export type Rational = readonly [numerator: bigint, denominator: bigint];

/** No exact value grows beyond this, so `9^9^9^9` is given up at once. */
const MAX_BITS = 4096;
const LIMIT = 1n << BigInt(MAX_BITS);

const magnitude = (a: bigint): bigint => (a < 0n ? -a : a);

function gcd(a: bigint, b: bigint): bigint {
  while (b) [a, b] = [b, a % b];
  return magnitude(a);
}

function ratio(numerator: bigint, denominator = 1n): Rational | null {
  if (denominator === 0n || magnitude(numerator) > LIMIT || magnitude(denominator) > LIMIT) return null;
  const common = gcd(numerator, denominator) * (denominator < 0n ? -1n : 1n);
  return [numerator / common, denominator / common];
}

function power([a, b]: Rational, [exponent, root]: Rational): Rational | null {
  const bits = Math.max(magnitude(a).toString(2).length, b.toString(2).length) - 1;
  if (root !== 1n || Math.max(bits, 1) * Math.abs(Number(exponent)) > MAX_BITS) return null;
  return exponent < 0n ? ratio(b ** -exponent, a ** -exponent) : ratio(a ** exponent, b ** exponent);
}

/** n × (n − 1) × …, with `factors` factors. */
function falling(n: bigint, factors: bigint): bigint | null {
  if (factors < 0n || factors > 400n || n > 1n << 64n) return null;
  let product = 1n;
  for (let at = 0n; at < factors; at++) product *= n - at;
  return product;
}

function binomial(n: bigint, k: bigint): Rational | null {
  const fewer = n >= k && n - k < k ? n - k : k;
  const [top, bottom] = [falling(n, fewer), falling(fewer, fewer)];
  return top === null || bottom === null ? null : ratio(top, bottom);
}

function squareRoot(a: bigint): bigint | null {
  const root = a >= 0n && a < 1n << 100n ? BigInt(Math.round(Math.sqrt(Number(a)))) : null;
  return root !== null && root * root === a ? root : null;
}

const modulo = (a: bigint, b: bigint): bigint => ((a % b) + b) % b;
const floor = ([a, b]: Rational): bigint => (a - modulo(a, b)) / b;

type Operation = (...operands: Rational[]) => Rational | null;

const onWholes =
  (apply: (...operands: bigint[]) => Rational | null): Operation =>
  (...operands) =>
    operands.every(([, denominator]) => denominator === 1n) ? apply(...operands.map(([a]) => a)) : null;

const OPERATIONS: Record<string, Operation> = {
  "+": ([a, b], [c, d]) => ratio(a * d + c * b, b * d),
  "-": ([a, b], [c, d]) => ratio(a * d - c * b, b * d),
  "*": ([a, b], [c, d]) => ratio(a * c, b * d),
  "/": ([a, b], [c, d]) => ratio(a * d, b * c),
  "^": power,
  neg: ([a, b]) => [-a, b],
  abs: ([a, b]) => [magnitude(a), b],
  "%": ([a, b]) => ratio(a, b * 100n),
  floor: (x) => [floor(x), 1n],
  ceil: ([a, b]) => [-floor([-a, b]), 1n],
  sqrt: ([a, b]) => {
    const [top, bottom] = [squareRoot(a), squareRoot(b)];
    return top === null || bottom === null ? null : [top, bottom];
  },
  "!": onWholes((n) => {
    const product = falling(n, n);
    return product === null ? null : [product, 1n];
  }),
  binom: onWholes(binomial),
  gcd: onWholes((...all) => ratio(all.reduce(gcd))),
  lcm: onWholes((...all) => ratio(all.reduce((a, b) => (a && b ? magnitude(a * b) / gcd(a, b) : 0n)))),
};

/** The exact value of an expression without unknowns; null where it is irrational, undefined or too large. */
export function exactValue(expression: Expression): Rational | null {
  if (expression.kind === "number") {
    return ratio(BigInt(expression.digits.replace(".", "")), 10n ** BigInt(decimalPlaces(expression)));
  }
  if (expression.kind !== "operation") return null;
  if (expression.name === "mod") {
    const modulus = wholeValue(expression.operands[1]);
    const rest = modulus && modulus > 0n ? residue(expression.operands[0], modulus) : null;
    return rest === null ? null : [rest, 1n];
  }
  const operands = expression.operands.map(exactValue);
  return operands.every((operand) => operand !== null)
    ? (OPERATIONS[expression.name]?.(...operands) ?? null)
    : null;
}

export function wholeValue(expression: Expression): bigint | null {
  const value = exactValue(expression);
  return value?.[1] === 1n ? value[0] : null;
}

/** A whole-number expression modulo a positive number. Powers need not be small. */
export function residue(expression: Expression, modulus: bigint): bigint | null {
  if (
    expression.kind === "operation" &&
    ["+", "-", "*", "^"].includes(expression.name) &&
    modulus < 1n << 64n
  ) {
    const { name, operands } = expression;
    const a = residue(operands[0], modulus);
    const b = name === "^" ? wholeValue(operands[1]) : residue(operands[1], modulus);
    if (a === null || b === null || b < 0n) return null;
    if (name !== "^") return modulo(name === "+" ? a + b : name === "-" ? a - b : a * b, modulus);
    let result = 1n % modulus;
    for (const bit of b.toString(2)) result = (result * result * (bit === "1" ? a : 1n)) % modulus;
    return result;
  }
  const value = wholeValue(expression);
  return value === null ? null : modulo(value, modulus);
}

export function sameRational(a: Rational, b: Rational): boolean {
  return a[0] === b[0] && a[1] === b[1];
}
