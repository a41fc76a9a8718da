import { Decimal } from "decimal.js";
import type { Point } from "../../checks/math/evaluate";
import { type Expression, isSeries } from "../../checks/math/expression";
import type { Comparison } from "./verdict";

const Real = Decimal.clone({ precision: 60, modulo: Decimal.EUCLID });
/** Values that agree to this share are equal. The digits beyond it take up the rounding on the way. */
const TOLERANCE = new Real("1e-45");
const NONE = new Real(NaN);
const MOST_FACTORS = 5000;
/** What a logarithm or a sine costs, where a product costs 1. */
const SLOW = 60;

export const agree = (a: Decimal, b: Decimal): boolean =>
  a.minus(b).abs().lte(Real.max(a.abs(), b.abs()).times(TOLERANCE));

/** Evaluates to sixty digits, with exponents far beyond floating point. NaN where there is no value. */
export class Precise {
  /** Set once a term was too small to show in a sum, as the 1 in 2^5000 + 1 is. Agreement then proves nothing. */
  hasLostTerm = false;

  constructor(private readonly comparison: Comparison) {}

  valueOf(expression: Expression, point: Point): Decimal {
    this.comparison.spend(1);
    if (expression.kind === "number") return new Real(expression.digits);
    const { name } = expression;
    if (expression.kind === "symbol") {
      if (point.has(name)) return new Real(point.get(name)!);
      return name === "π" ? Real.acos(-1) : name === "e" ? Real.exp(1) : NONE;
    }
    if (isSeries(name)) return this.series(name, expression.operands, point);
    const operands = expression.operands.map((operand) => this.valueOf(operand, point));
    if (!operands.every((operand) => operand.isFinite())) return NONE;
    if (expression.kind === "operation") return this.apply(name, operands);
    // Any function with no symmetry will do for one that is not defined.
    const seed = new Real(point.get(`${name}(`) ?? NaN);
    return operands.reduce((mixed, x) => mixed.times(x).plus(seed).div(x.times(x).plus(1.9)), seed.plus(0.3));
  }

  private apply(name: string, operands: Decimal[]): Decimal {
    const [a, b] = operands;
    switch (name) {
      case "+":
        return this.sum(a, b);
      case "-":
        return this.sum(a, b.neg());
      case "*":
        return a.times(b);
      case "/":
        return a.div(b);
      case "neg":
        return a.neg();
      case "abs":
        return a.abs();
      case "%":
        return a.div(100);
      case "°":
        return a.times(Real.acos(-1)).div(180);
      case "floor":
      case "ceil":
        return snapped(a)[name]();
      case "min":
      case "max":
        return Real[name](...operands);
      case "mod":
        return a.e < 40 && b.e > -40 ? a.mod(b) : NONE;
      case "!":
        return this.falling(a, a);
      case "binom": {
        const fewer = a.isInt() && a.gte(b) ? Real.min(b, a.minus(b)) : b;
        return this.falling(a, fewer).div(this.falling(fewer, fewer));
      }
      case "^":
        return this.power(a, snapped(b));
      case "sqrt":
        this.comparison.spend(5);
        return a.sqrt();
      case "root":
        return a.isNeg() && b.e < 9 && b.mod(2).eq(1)
          ? this.power(a.neg(), b.pow(-1)).neg()
          : this.power(a, b.pow(-1));
      default:
        this.comparison.spend(SLOW);
        return transcendental(name, a, b);
    }
  }

  private sum(a: Decimal, b: Decimal): Decimal {
    if (!a.isZero() && !b.isZero() && Math.abs(a.e - b.e) > 40) this.hasLostTerm = true;
    return agree(a, b.neg()) ? new Real(0) : a.plus(b);
  }

  private power(base: Decimal, exponent: Decimal): Decimal {
    if (exponent.e > 11 || Math.abs(base.e) > 1e9) return NONE;
    this.comparison.spend(exponent.isInt() ? 2 * (exponent.e + 2) : 2 * SLOW);
    const power = base.pow(exponent);
    return power.isZero() && !base.isZero() ? NONE : power;
  }

  /** n × (n − 1) × …, with `factors` factors. */
  private falling(n: Decimal, factors: Decimal): Decimal {
    const count = snapped(factors);
    if (!count.isInt() || count.lt(0) || count.gt(MOST_FACTORS)) return NONE;
    this.comparison.spend(count.toNumber());
    let product = new Real(1);
    for (let at = 0; count.gt(at); at++) product = product.times(n.minus(at));
    return product;
  }

  private series(name: string, [index, from, to, term]: Expression[], point: Point): Decimal {
    const [first, last] = [from, to].map((end) => this.valueOf(end, point).toNumber());
    if (index.kind !== "symbol" || ![first, last].every(Number.isSafeInteger)) return NONE;
    let result = new Real(name === "sum" ? 0 : 1);
    const inner = new Map(point);
    for (let at = first; at <= last; at++)
      result = this.apply(name === "sum" ? "+" : "*", [
        result,
        this.valueOf(term, inner.set(index.name, at)),
      ]);
    return result;
  }
}

const snapped = (x: Decimal): Decimal => (agree(x, x.round()) ? x.round() : x);

function transcendental(name: string, x: Decimal, base: Decimal = new Real(10)): Decimal {
  if (name === "ln") return snapped(x).ln();
  if (name === "log") return snapped(x).ln().div(base.ln());
  // The library's series take long on extreme arguments.
  if (Math.abs(x.e) > 6) return NONE;
  // sin π comes out as rounding error.
  const wave = (value: Decimal): Decimal => (value.abs().lt(TOLERANCE) ? new Real(0) : value);
  const [sin, cos] = [(): Decimal => wave(x.sin()), (): Decimal => wave(x.cos())];
  const functions: Record<string, () => Decimal> = {
    sin,
    cos,
    tan: () => sin().div(cos()),
    cot: () => cos().div(sin()),
    sec: () => cos().pow(-1),
    csc: () => sin().pow(-1),
    exp: () => x.exp(),
    arcsin: () => snapped(x).asin(),
    arccos: () => snapped(x).acos(),
    // The series converges slowly near 1, so the angle is halved first.
    arctan: () => x.div(x.times(x).plus(1).sqrt().plus(1)).atan().times(2),
  };
  return functions[name]?.() ?? NONE;
}
