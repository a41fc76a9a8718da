import { evaluate, type Point } from "./evaluate";
import { contains, type Expression } from "./expression";

/** Coefficients, from the constant term up. */
type Polynomial = number[];
type Ratio = [numerator: Polynomial, denominator: Polynomial];

const MAX_DEGREE = 10;

function times(a: Polynomial, b: Polynomial): Polynomial {
  const product: Polynomial = new Array(a.length + b.length - 1).fill(0);
  for (let i = 0; i < a.length; i++) for (let j = 0; j < b.length; j++) product[i + j] += a[i] * b[j];
  return product;
}

function plus(a: Polynomial, b: Polynomial, sign: number): Polynomial {
  const sum = (a.length > b.length ? a : b).map((_, at) => {
    const x = at < a.length ? a[at] : 0;
    const y = at < b.length ? sign * b[at] : 0;
    // Terms that cancel must leave nothing, or they would leave a root far away.
    return Math.abs(x + y) < 1e-11 * Math.abs(x) ? 0 : x + y;
  });
  while (sum.length > 1 && sum.at(-1) === 0) sum.pop();
  return sum;
}

function ratioOf(expression: Expression, variable: string, point: Point): Ratio | null {
  if (!contains(expression, (part) => part.kind === "symbol" && part.name === variable)) {
    const value = evaluate(expression, point);
    return Number.isFinite(value) ? [[value], [1]] : null;
  }
  if (expression.kind !== "operation") return expression.kind === "symbol" ? [[0, 1], [1]] : null;
  const { name, operands } = expression;
  const first = ratioOf(operands[0], variable, point);
  if (!first) return null;
  const [a, b] = first;
  if (name === "neg") return [times(a, [-1]), b];
  if (name === "%") return [a, times(b, [100])];
  const second = operands.length === 2 ? ratioOf(operands[1], variable, point) : null;
  if (!second || Math.max(a.length, b.length) + Math.max(second[0].length, second[1].length) > MAX_DEGREE + 2)
    return null;
  const [c, d] = second;
  if (name === "+" || name === "-")
    return [plus(times(a, d), times(c, b), name === "+" ? 1 : -1), times(b, d)];
  if (name === "*") return [times(a, c), times(b, d)];
  if (name === "/") return [times(a, d), times(b, c)];
  const exponent = c.length === 1 && d.length === 1 ? c[0] / d[0] : NaN;
  if (
    name !== "^" ||
    !Number.isInteger(exponent) ||
    Math.abs(exponent) * (Math.max(a.length, b.length) - 1) > MAX_DEGREE ||
    Math.abs(exponent) > MAX_DEGREE
  )
    return null;
  const raised = (base: Polynomial): Polynomial =>
    new Array<Polynomial>(Math.abs(exponent)).fill(base).reduce(times, [1]);
  return exponent < 0 ? [raised(b), raised(a)] : [raised(a), raised(b)];
}

const valueAt = (polynomial: Polynomial, x: number): number =>
  polynomial.reduceRight((value, coefficient) => value * x + coefficient, 0);

/** In rising order. Between two turning points there is at most one root, which bisection finds. */
function realRoots(polynomial: Polynomial): number[] {
  if (polynomial.length <= 2) return polynomial.length === 2 ? [-polynomial[0] / polynomial[1]] : [];
  const sizes = polynomial.map(Math.abs);
  const bound = 1 + Math.max(...sizes) / sizes.at(-1)!;
  const turns = realRoots(polynomial.slice(1).map((coefficient, at) => coefficient * (at + 1)));
  const signAt = (x: number): number =>
    Math.abs(valueAt(polynomial, x)) <= 1e-12 * valueAt(sizes, Math.abs(x))
      ? 0
      : Math.sign(valueAt(polynomial, x));
  const edges = [-bound, ...turns, bound];
  return edges.slice(1).flatMap((edge, at) => {
    if (signAt(edge) === 0) return [edge];
    return signAt(edges[at]) * signAt(edge) < 0
      ? [bisect((x) => valueAt(polynomial, x), edges[at], edge)]
      : [];
  });
}

/** Where a function that has opposite signs at `low` and `high` changes sign. */
export function bisect(height: (x: number) => number, low: number, high: number): number {
  const lowSign = Math.sign(height(low));
  for (let round = 0; round < 80 && high - low > 1e-13 * Math.abs(low); round++) {
    const middle = (low + high) / 2;
    if (Math.sign(height(middle)) === lowSign) low = middle;
    else high = middle;
  }
  return Math.abs(low) < 1e-14 ? 0 : low;
}

/** The real values of a variable that make an expression zero; null unless it is a ratio of polynomials in it. */
export function polynomialZeros(expression: Expression, variable: string, point: Point): number[] | null {
  const ratio = ratioOf(expression, variable, point);
  return ratio && ratio[0].every(Number.isFinite) ? realRoots(plus(ratio[0], [0], 1)) : null;
}

/** Whether an expression is zero when i² = −1; null unless it is a ratio of polynomials in i. */
export function vanishesAtI(expression: Expression, point: Point): boolean | null {
  const numerator = ratioOf(expression, "i", point)?.[0];
  if (!numerator) return null;
  const parts = [0, 0];
  numerator.forEach((coefficient, power) => (parts[power % 2] += power % 4 < 2 ? coefficient : -coefficient));
  return Math.hypot(...parts) <= 1e-9 * Math.hypot(...numerator);
}
