import { evaluate, nearlyEqual, NO_VALUES, type Point, uncertainty } from "../math/evaluate";
import { type Expression, hasDecimals, operation, unknownsOf, uses } from "../math/expression";
import { polynomialZeros, vanishesAtI } from "../math/polynomial";
import { samplePoints } from "../math/sample-points";
import { show } from "../math/show";
import { zerosOf } from "../math/zeros";

/** A value that depends only on the name, so that two equations in the same unknowns are tried at one place. */
function arbitrary(name: string, attempt: number): number {
  let hash = 17 + attempt;
  for (let at = 0; at < name.length; at++) hash = (hash * 7919 + name.charCodeAt(at) * 104_729) % 1009;
  return (0.3 + hash / 1009) * [1.9, 0.37, 11][attempt];
}

function substituted(expression: Expression, definitions: ReadonlyMap<string, Expression>): Expression {
  if (expression.kind === "number") return expression;
  if (expression.kind === "symbol") return definitions.get(expression.name) ?? expression;
  const { kind, name, operands } = expression;
  return { kind, name, operands: operands.map((operand) => substituted(operand, definitions)) };
}

/** `left = right`, with the means to ask what it implies. */
export class Equation {
  readonly unknowns: Set<string>;
  private readonly difference: Expression;
  private mayBeRounded?: boolean;
  private identical?: boolean;
  private found?: Point[];
  private tested?: Point | "identity" | null;

  constructor(
    readonly left: Expression,
    readonly right: Expression,
  ) {
    this.difference = operation("-", left, right);
    this.unknowns = unknownsOf(this.difference);
  }

  toString(): string {
    return `${show(this.left)} = ${show(this.right)}`;
  }

  /** Whether it holds there, allowing for rounded decimals; null where it has no value. */
  holds(values: Point): boolean | null {
    const [a, b] = [evaluate(this.left, values), evaluate(this.right, values)];
    if (!Number.isFinite(a + b)) return null;
    const gap = Math.abs(a - b);
    if (nearlyEqual(a, b, 1e-7) || gap < 1e-9) return true;
    if (this.unknowns.has("i")) return vanishesAtI(this.difference, values);
    const hasRounding = (this.mayBeRounded ??= hasDecimals(this.difference));
    if (!hasRounding && gap > 1e-3 * (1 + Math.abs(a))) return false;
    const noise = 10 * uncertainty(this.difference, false, values);
    return gap <= noise + (hasRounding ? uncertainty(this.difference, true, values) : 0);
  }

  get isIdentity(): boolean {
    // Most equations are not, and one point shows it.
    return (this.identical ??=
      this.holds(new Map([...this.unknowns].map((name) => [name, arbitrary(name, 0)]))) !== false &&
      this.test() === "identity");
  }

  /** A simple point where it fails, provided that it fails nearly everywhere. */
  get counterexample(): Point | null {
    const result = this.test();
    return result === "identity" ? null : result;
  }

  private test(): Point | "identity" | null {
    if (this.tested !== undefined) return this.tested;

    const points = samplePoints(this.unknowns);
    const verdicts = points.map((point) => this.holds(point));
    const [held, failed] = [true, false].map(
      (verdict) => verdicts.filter((other) => other === verdict).length,
    );
    if (failed === 0) return (this.tested = held > 0 ? "identity" : null);
    // Roots and floors make identities that hold only in part of the range, which the problem may keep to.
    const isPartlyTrue =
      held > 1 || (held > 0 && uses(this.difference, "sqrt", "abs", "floor", "ceil", "min", "max"));
    return (this.tested = isPartlyTrue ? null : points[verdicts.indexOf(false)]);
  }

  /** Some real points that satisfy it; none where we cannot solve it. */
  get solutions(): Point[] {
    return (this.found ??= this.unknowns.has("i") ? [] : this.solve());
  }

  /** Whether it is a ratio of polynomials in one unknown, so that `solutions` misses none. */
  private get isRational(): boolean {
    return (
      this.unknowns.size === 1 && polynomialZeros(this.difference, [...this.unknowns][0], NO_VALUES) !== null
    );
  }

  private solve(): Point[] {
    const names = [...this.unknowns];
    for (let attempt = 0; attempt < (names.length > 1 ? 3 : 1); attempt++) {
      const values = new Map(names.map((name) => [name, arbitrary(name, attempt)]));
      for (const name of names.slice(0, 4)) {
        const zeros = zerosOf(
          this.difference,
          name,
          values,
          names.length === 1 || (attempt === 0 && name === names[0]),
        );
        const points = zeros
          .map((zero) => new Map(values).set(name, zero))
          .filter((point) => this.holds(point));
        if (points.length > 0) return points;
      }
    }
    return [];
  }

  /** Whether some solution of the premise satisfies this, whatever its other unknowns; null if that cannot be told. */
  holdsGiven(premise: Equation): boolean | null {
    const others = [...this.unknowns].filter((name) => !premise.unknowns.has(name));
    const verdicts = premise.solutions.map((point) =>
      this.holds(
        others.length > 0
          ? new Map([...point, ...others.map((name) => [name, arbitrary(name, 0)] as const)])
          : point,
      ),
    );
    return verdicts.includes(true) || (verdicts.includes(false) ? false : null);
  }

  /** Whether two equations in the same unknowns share a solution; null if that cannot be told. */
  agreesWith(other: Equation): boolean | null {
    const forward = this.holdsGiven(other);
    if (forward) return true;
    const backward = other.holdsGiven(this);
    if (backward || forward === false) return Boolean(backward);
    // Squaring adds solutions, so ours speak against the other only if we have them all, and it may have some.
    return backward === false && this.isRational && !other.isRational ? false : null;
  }

  /** The equation with expressions put in for some unknowns. */
  with(definitions: ReadonlyMap<string, Expression>): Equation {
    return new Equation(substituted(this.left, definitions), substituted(this.right, definitions));
  }
}
