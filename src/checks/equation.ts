import { evaluate, type Scope, uncertainty } from "./math/evaluate";
import { type Expression, hasDecimals, operation, unknownsOf } from "./math/expression";
import { zerosOf } from "./math/polynomial";
import { samplePoints } from "./math/sample-points";
import { show } from "./math/show";

export type Point = ReadonlyMap<string, number>;

/** A value that depends only on the name, so that two equations in the same unknowns are tried at one place. */
function arbitrary(name: string, attempt: number): number {
  let hash = 17 + attempt;
  for (let at = 0; at < name.length; at++) hash = (hash * 7919 + name.charCodeAt(at) * 104_729) % 1009;
  return (0.3 + hash / 1009) * [1.9, 0.37, 11][attempt];
}

/** `left = right`, with the means to ask what it implies. */
export class Equation {
  readonly unknowns: Set<string>;
  private found?: Point[];

  constructor(
    readonly left: Expression,
    readonly right: Expression,
  ) {
    this.unknowns = unknownsOf(right, unknownsOf(left));
  }

  toString(): string {
    return `${show(this.left)} = ${show(this.right)}`;
  }

  /** Whether it holds there, allowing for rounded decimals; null where it has no value. */
  holds(scope: Scope, tolerance = 0): boolean | null {
    const [a, b] = [evaluate(this.left, scope), evaluate(this.right, scope)];
    if (!Number.isFinite(a + b)) return null;
    const gap = Math.abs(a - b);
    if (gap <= (1e-7 + tolerance) * Math.max(Math.abs(a), Math.abs(b)) || gap < 1e-9) return true;
    if (!hasDecimals(this.left) && !hasDecimals(this.right) && gap > 1e-4) return false;
    return (
      gap <=
      10 * uncertainty(this.left, scope, false) +
        uncertainty(this.left, scope, true) +
        uncertainty(this.right, scope, true)
    );
  }

  /** A point where it fails; "none" if it is an identity; null if it cannot be evaluated. */
  counterexample(): Point | "none" | null {
    let held = 0;
    for (const values of samplePoints(this.unknowns)) {
      const holds = this.holds({ values });
      if (holds === false) return values;
      if (holds && ++held === 4) break;
    }
    return held > 0 ? "none" : null;
  }

  /** Some points that satisfy it: all the real ones where there is one unknown, and none where we cannot solve it. */
  get solutions(): Point[] {
    return (this.found ??= this.solve());
  }

  private solve(): Point[] {
    const difference = operation("-", this.left, this.right);
    const names = [...this.unknowns];
    for (let attempt = 0; attempt < (names.length > 1 ? 3 : 1); attempt++) {
      const values = new Map(names.map((name) => [name, arbitrary(name, attempt)]));
      for (const name of names.slice(0, 4)) {
        const zeros = zerosOf(difference, name, { values });
        if (zeros?.length) return zeros.map((zero) => new Map(values).set(name, zero));
      }
    }
    return [];
  }

  /** Whether the two share a solution; null where that cannot be told. Both must have the same unknowns. */
  agreesWith(other: Equation): boolean | null {
    const verdicts = [
      ...this.solutions.map((values) => other.holds({ values })),
      ...other.solutions.map((values) => this.holds({ values })),
    ];
    return verdicts.includes(true) || (verdicts.includes(false) ? false : null);
  }

  /** The equation with expressions put in for some unknowns. */
  with(definitions: ReadonlyMap<string, Expression>): Equation {
    const put = (part: Expression): Expression => {
      if (part.kind === "symbol") return definitions.get(part.name) ?? part;
      return "operands" in part ? { ...part, operands: part.operands.map(put) } : part;
    };
    return new Equation(put(this.left), put(this.right));
  }
}
